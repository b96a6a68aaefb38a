rule search_whole:
    input:
        whole=WHOLE,
        reads=files_of,
    output:
        rows=f"{RESULTS}/{{sample}}.{EXTENSION}",
        stats=f"{RESULTS}/stats/{{sample}}_mqc.json",
    params:
        command=config["command"],
        options=SEARCH_OPTIONS,
    log:
        f"{RESULTS}/logs/search/{{sample}}.log",
    threads: config["threads"]
    resources:
        mem_mb=lambda wildcards, input, attempt: attempt * BASELINE_MB + index_mb(input.whole),
    shell:
        "nength {params.command:q} {input.whole:q} {input.reads:q} {params.options:q}"
        " -t {threads} -o {output.rows:q} --stats {output.stats:q} 2> {log:q}"
