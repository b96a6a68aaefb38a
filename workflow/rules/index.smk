checkpoint split:
    input:
        config["graph"],
    output:
        directory(f"{RESULTS}/shards"),
    params:
        max_bases=config["max_bases"],
    log:
        f"{RESULTS}/logs/split.log",
    resources:
        mem_mb=split_memory,
    shell:
        "nength split {input:q} -o {output:q} --max-bases {params.max_bases:q} 2> {log:q}"


rule build:
    input:
        shard_graph,
    output:
        f"{RESULTS}/indexes/{{shard}}.nength",
    params:
        options=build_options,
    log:
        f"{RESULTS}/logs/build/{{shard}}.log",
    threads: config["threads"]
    resources:
        mem_mb=build_memory,
    shell:
        "nength build {input:q} -o {output:q} {params.options:q} -t {threads} --progress 2> {log:q}"
