"""A simulated pangenome of 90 haplotypes: building, searching, the haplotypes' reports, reading and shards."""

import shlex

from benchmarks import inputs
from benchmarks.bench import PYTHON, ROWS, Bench, Pair, stem
from benchmarks.exact import graph_table
from benchmarks.inputs import made, reverse_complement
from benchmarks.results import mebibytes, table

_SIZE = 1e8


def small_pangenome(bench: Bench) -> str:
    return bench.simulated("simulated", _SIZE, 4)


def building(bench: Bench) -> str:
    build = f"nength build {small_pangenome(bench)} --compact -o a.nength"
    vcf, larger = (bench.simulated_vcf(f"vcf-{count}", _SIZE, 4, count) for count in (90, 900))
    commands = {
        "`build --compact`": build,
        "with `-t 2`": f"{build} -t 2",
        "from FASTA and VCF": f"nength build {vcf} --compact -o b.nength",
        "with `--max-memory 500M`": f"{build} --max-memory 500M",
        "the same, from a VCF of 900 haplotypes": f"nength build {larger} --compact --max-memory 500M -o b.nength",
        "`bwa index`, the reference alone": "bwa index -p simulated-bw simulated.fa",
    }
    for folder in {graph.parent / "gbz" for graph in bench.graphs}:
        for gbz in sorted({*folder.glob("464-haplotypes.gbz"), *folder.glob("loop.gbz")}):
            commands[f"{gbz.name}, `--max-memory 200M`"] = (
                f"nength build {shlex.quote(str(gbz))} --compact --max-memory 200M -o b.nength"
            )
    runs = bench.timer.compare(*commands.values(), repeats=1)
    runs[:3] = map(min, runs, bench.timer.compare(*list(commands.values())[:3], repeats=1))
    rows = [
        [name, f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", mebibytes(run.peak_bytes)]
        for name, run in zip(commands, runs, strict=True)
    ]
    facts = bench.info("a.nength")
    size = f"The index has {facts['vertices']:,} vertices, at {facts['bytes'] / facts['vertices']:.2f} B/V.\n\n"
    return table("Simulated, 100 Mbp: building", ["command", "s", "CPU s", "peak, MiB"], rows) + size


def haplotypes(bench: Bench) -> str:
    index = bench.index(small_pangenome(bench), "--compact -t 2")
    reads, count = bench.sequences("simulated.fq"), bench.reads // 20
    every, locate = f"nength locate {index} simulated.fq", f"nength locate {index} "
    some = locate + bench.fastq(f"simulated-{count}", lambda: reads[:: len(reads) // count][:count])
    primers = (b"p%d\t%b\t%b\n" % (i, read[:20], reverse_complement(read[-20:])) for i, read in enumerate(reads[::997]))
    made(bench.folder / "primers.tsv", lambda: list(primers)[::10][:100])
    bench.shell("head -n 1 primers.tsv > primer.tsv")
    bench.once("test -e simulated-bt.rev.2.ebwt || bowtie-build --threads 2 simulated.fa simulated-bt")
    pairs = [Pair(f"`locate`, {len(reads):,} reads", "bowtie", every, "bowtie -v 0 -a -x simulated-bt simulated.fq")]
    for options in "--format bed", "--format matrix", "--carriers", "--format gaf":
        pairs.append(Pair(f"`{options}`, {count:,} reads", "TSV", f"{some} {options}", some))
    noisy = locate + bench.fastq(f"simulated-{count}-errors", lambda: inputs.with_errors(reads[:: len(reads) // count]))
    for options in "--edits 4 --best", "--mems 31":
        pairs.append(Pair(f"`{options}`, as many with 1% errors", "TSV, with none", f"{noisy} {options}", some))
    sites = f"{locate}{bench.fastq('simulated-guides', lambda: inputs.guides(reads[::293])[:1000])} --pam NGG"
    keeping = f"nength filter {index} --kmers 31"
    bench.once("samtools import simulated.fq -o simulated.bam")
    strangers = f"{index} {bench.fastq('strangers', lambda: inputs.samples(bench.genome, 1000, 23))} --mismatches 3"
    pairs += [
        Pair("1,000 unselected guides, `--pam NGG --mismatches 4`", "no mismatch", f"{sites} --mismatches 4", sites),
        Pair(
            "`query --mismatches 3`, 1,000 foreign 23-mers",
            "`locate`",
            f"nength query {strangers}",
            f"nength locate {strangers}",
        ),
        Pair(
            "`filter --kmers 31` of a BAM",
            "of FASTQ, and `samtools view -b`",
            f"{keeping} simulated.bam",
            f"sh -c '{keeping} simulated.fq && samtools view -b simulated.bam'",
        ),
        Pair("`--format coverage`", "GAF", f"{every} --format coverage", f"{every} --format gaf"),
        Pair(
            "`pcr`, 100 pairs, 2 mismatches",
            "`seqkit amplicon`, one pair",
            f"nength pcr {index} primers.tsv --mismatches 2",
            "seqkit amplicon -j 1 -m 2 -p primer.tsv --bed simulated.fa",
        ),
        Pair("`extract`, 10 kb", "`import click`", f"nength extract {index} s7#1#chr2:5000001-5010000", PYTHON),
    ]
    rows = int(bench.shell(f"{some} --format bed {ROWS}"))
    return bench.paired("Simulated, 100 Mbp: searching", pairs) + f"The BED has {rows:,} rows.\n\n"


def shards(bench: Bench) -> str:
    graph = bench.simulated("many", 24e6, 24)
    whole = f"nength locate {bench.index(graph, '--compact')} many.fq"
    split = f"nength split {graph} -o shards --max-bases 1"
    bench.shell(f'{split} && for shard in shards/*.gfa; do nength build --compact "$shard"; done')
    pairs = [
        Pair("`locate`, 24 shards", "one index", "nength locate shards many.fq", whole),
        Pair("`split`", "`wc -w`", split, f"wc -w {graph}"),
        Pair("reading the GFA", "`wc -w`", _reading(graph), f"wc -w {graph}"),
    ]
    if other := bench.largest_graph:
        for gbz in sorted(other.parent.rglob(f"{stem(other)}*.gbz"))[-1:]:
            pairs.append(Pair(f"reading {gbz.name}", other.name, _reading(str(gbz)), _reading(str(other))))
    return bench.paired("Simulated, 24 Mbp in 24 chromosomes: shards and reading", pairs)


def _reading(graph: str) -> str:
    script = f"from nength_cli.formats.graphs.reading import *; read_graph({graph!r}, Reading())"
    return f"python -c {shlex.quote(script)}"


def copies(bench: Bench) -> str:
    """Real graphs are more tangled than the simulation, and their paths are many and short."""
    if not bench.graphs:
        return ""
    graph = made(bench.folder / "copies.gfa", lambda: inputs.mutated_copies(bench.graphs, int(_SIZE)))
    return graph_table(bench, "Mutated copies of the real graphs, 100 Mbp", [(graph, "--compact")])
