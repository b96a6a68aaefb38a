"""Each row of the sample sheet is a read group, and is mapped in batches."""

SORTING_MB = 1000


def map_options(wildcards):
    name = re.sub(r"[\x00-\x1f\\]", "_", wildcards.sample)
    group = f"@RG\\tID:{name}.{wildcards.row}\\tSM:{name}"
    return ["--batch", f"{wildcards.batch}/{config['batches']}", "--read-group", group, *OPTIONS]


def batches_of(wildcards):
    rows, batches = range(1, len(SAMPLES[wildcards.sample]) + 1), range(1, config["batches"] + 1)
    return [f"{RESULTS}/batches/{wildcards.sample}/{row}-{batch}.bam" for row in rows for batch in batches]


rule map:
    input:
        whole=WHOLE,
        reads=lambda wildcards: SAMPLES[wildcards.sample][int(wildcards.row) - 1],
    output:
        temp(f"{RESULTS}/batches/{{sample}}/{{row}}-{{batch}}.bam"),
    params:
        options=map_options,
    log:
        f"{RESULTS}/logs/map/{{sample}}/{{row}}-{{batch}}.log",
    threads: config["threads"]
    resources:
        mem_mb=lambda wildcards, input, attempt: attempt * (BASELINE_MB + SORTING_MB) + index_mb(input.whole) * 9 // 8,
    shell:
        "(nength map {input.whole:q} {input.reads:q} {params.options:q} --format sam -t {threads}"
        " | samtools sort -l 1 -o {output:q}) 2> {log:q}"


rule merge_batches:
    input:
        batches_of,
    output:
        bam=f"{RESULTS}/{{sample}}.bam",
        csi=f"{RESULTS}/{{sample}}.bam.csi",
    log:
        f"{RESULTS}/logs/merge/{{sample}}.log",
    threads: config["threads"]
    resources:
        mem_mb=BASELINE_MB,
    shell:
        "samtools merge -c -p -@ {threads} --write-index -o {output.bam:q} {input:q} 2> {log:q}"
