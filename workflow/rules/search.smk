rule search:
    input:
        shard=f"{RESULTS}/indexes/{{shard}}.nength",
        reads=files_of,
    output:
        temp(f"{RESULTS}/partial/{{sample}}/{{shard}}.part.zst"),
    params:
        command=config["command"],
        options=SEARCH_OPTIONS,
    log:
        f"{RESULTS}/logs/search/{{sample}}/{{shard}}.log",
    threads: config["threads"]
    resources:
        mem_mb=lambda wildcards, input, attempt: attempt * BASELINE_MB + index_mb(input.shard),
    shell:
        "nength {params.command:q} {input.shard:q} {input.reads:q} {params.options:q}"
        " --partial -t {threads} -o {output:q} 2> {log:q}"


rule merge:
    input:
        lambda wildcards: [f"{RESULTS}/partial/{wildcards.sample}/{shard}.part.zst" for shard in shards()],
    output:
        rows=f"{RESULTS}/{{sample}}.{EXTENSION}",
        stats=f"{RESULTS}/stats/{{sample}}_mqc.json",
    log:
        f"{RESULTS}/logs/merge/{{sample}}.log",
    resources:
        mem_mb=BASELINE_MB,
    shell:
        "nength merge {input:q} -o {output.rows:q} --stats {output.stats:q} 2> {log:q}"
