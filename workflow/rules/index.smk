checkpoint split:
    input:
        config.get("graph", []),
    output:
        directory(f"{RESULTS}/shards"),
    params:
        options=["--max-bases", config["max_bases"], "--compress", *SPLIT_OPTIONS],
    log:
        f"{RESULTS}/logs/split.log",
    resources:
        mem_mb=split_memory,
    shell:
        "nength split {input:q} -o {output:q} {params.options:q} 2> {log:q}"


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


rule build_whole:
    input:
        config.get("graph") or config["reference"],
        VCFS,
    output:
        WHOLE,
    params:
        options=whole_options,
    log:
        f"{RESULTS}/logs/build/whole.log",
    threads: config["threads"]
    resources:
        mem_mb=whole_memory,
    shell:
        "nength build {input[0]:q} -o {output:q} {params.options:q} -t {threads} --progress 2> {log:q}"
