"""Exact search: beside the FM-index tools, on graphs, in each mode and format, and as a process."""

import shlex
from pathlib import Path

from benchmarks import inputs
from benchmarks.bench import PYTHON, ROWS, Bench, Pair, stem
from benchmarks.inputs import READ_LENGTH, made, samples
from benchmarks.results import mebibytes, plot, table
from benchmarks.timing import Run

_SAM_HITS = "| awk '!/^@/ && $3 != \"*\"' | wc -l"
_FASTMAP_HITS = "| awk '$1 == \"EM\" { hits += $4 } END { print hits }'"


def peers(bench: Bench) -> str:
    reads = bench.exact_reads
    tools = {  # the build, the search, the index's files, and what counts the hits
        "nength": ("nength build ecoli.fa -o a.nength", f"nength locate a.nength {reads}", "a.nength", ROWS),
        "nength --compact": (
            "nength build ecoli.fa --compact -o b.nength",
            f"nength locate b.nength {reads}",
            "b.nength",
            ROWS,
        ),
        "bowtie": ("bowtie-build ecoli.fa bt", f"bowtie -v 0 -a -x bt {reads}", "bt.*", ROWS),
        "bwa": ("bwa index -p bw ecoli.fa", f"bwa fastmap -l {READ_LENGTH} bw {reads}", "bw.*", _FASTMAP_HITS),
        "hisat2": (
            "hisat2-build ecoli.fa ht",
            f"hisat2 --no-spliced-alignment --no-softclip --score-min C,0,0 -a -x ht -U {reads}",
            "ht.*",
            _SAM_HITS,
        ),
    }
    builds = bench.timer.compare(*(tool[0] for tool in tools.values()))
    *searches, floor = bench.timer.compare(*(tool[1] for tool in tools.values()), f"seqkit stats -j1 {reads}")
    hits = bench.same_hits(*(f"{tool[1]} {tool[3]}" for tool in tools.values()))
    vertices = 2 * len(bench.genome)
    sizes = [sum(path.stat().st_size for path in bench.folder.glob(tool[2])) / vertices for tool in tools.values()]
    plot(
        bench.folder / "benchmarks.svg",
        {
            f"search {bench.reads:,} reads, s": {name: run.seconds for name, run in zip(tools, searches, strict=True)},
            "build, s": {name: run.seconds for name, run in zip(tools, builds, strict=True)},
            "index, bytes a vertex": dict(zip(tools, sizes, strict=True)),
        },
    )
    rows = [
        [name, *_beside(search, searches[0]), *_beside(build, builds[0]), f"{size:.2f}"]
        for name, search, build, size in zip(tools, searches, builds, sizes, strict=True)
    ]
    rows.append(["seqkit stats (parsing only)", *_beside(floor, searches[0]), "", "", ""])
    header = ["tool", "search, s", "peak, MiB", "build, s", "peak, MiB", "index, B/V"]
    return table(f"E. coli: {bench.reads:,} reads, and the same {hits:,} hits from each tool", header, rows)


def _beside(run: Run, ours: Run) -> list[str]:
    return [f"{run.seconds:.2f} ({run.seconds / ours.seconds:.1f}x)", mebibytes(run.peak_bytes)]


def graphs(bench: Bench) -> str:
    genomes = made(bench.folder / "saureus.fa", lambda: inputs.debian_files("ragout-examples", "S.Aureus/references/"))
    files = [*bench.graphs, made(bench.folder / "saureus-k31.gfa", lambda: inputs.de_bruijn_gfa(genomes))]
    cases = [(graph, options) for graph in files for options in ("", "--compact")]
    for graph in [graph for graph in bench.graphs if stem(graph) == "1mb1kgp"]:
        cases += [(graph, "--states walks"), (graph, "--max-states 5000")]
    return graph_table(bench, f"Graphs: {bench.reads:,} random walks of each", cases)


def graph_table(bench: Bench, title: str, cases: list[tuple[Path, str]]) -> str:
    rows, linear = [], f"nength locate {bench.ecoli()} {bench.exact_reads}"
    for graph, options in cases:
        (build,) = bench.timer.compare(f"nength build {shlex.quote(str(graph))} {options} -o a.nength", repeats=1)
        facts, reads = bench.info("a.nength"), bench.walks(graph)
        scale = 100 if facts["frontier"] else 1
        if scale > 1:
            reads = bench.fastq(f"few-{reads}", bench.sequences(reads)[::scale].copy)
        search, other = bench.timer.compare(f"nength locate a.nength {shlex.quote(reads)}", linear, repeats=3)
        seconds, vertices = search.seconds * scale, facts["vertices"]
        rows.append(
            [
                stem(graph) + f" `{options}`" * bool(options),
                f"{vertices:,}",
                f"{build.seconds:.1f}",
                mebibytes(build.peak_bytes),
                f"{facts['bytes'] / vertices:.2f}",
                f"{seconds:.2f} ({seconds / other.seconds:.1f}x)" + " *" * (scale > 1),
            ]
        )
    header = ["graph", "V", "build, s", "peak, MiB", "index, B/V", "locate, s (to E. coli)"]
    note = "\\* With a frontier, a hundredth of the reads was timed, and the time multiplied by 100.\n\n"
    return table(title, header, rows) + note * any(row[-1].endswith("*") for row in rows)


def tangles(bench: Bench) -> str:
    count = bench.reads // 100
    made(bench.folder / "tangle.txt", inputs.tangle)
    made(bench.folder / "repeat.fa", lambda: [b">at\n", b"AT" * 200_000, b"\n"])
    reads = bench.fastq(f"tangle-{count}", lambda: inputs.tangle_reads(count))
    repeats = bench.fastq(f"repeat-{count}", lambda: [b"AT" * 75] * count)
    few = bench.fastq("repeat-few", lambda: [b"AT" * 75] * 100)
    rows = []
    for name, graph, queries, asked in (
        ("`(A\\|C)*A(A\\|C){60}`", "tangle.txt", reads, count),
        ("400 kb of AT", "repeat.fa", repeats, count),
        ("400 kb of AT, `--compact`", "repeat.fa --compact", few, 100),
    ):
        build, search = bench.timer.compare(f"nength build {graph} -o a.nength", f"nength query a.nength {queries}")
        built = [f"{build.seconds:.2f}", mebibytes(build.peak_bytes), f"{bench.info('a.nength')['frontier']:,}"]
        rows.append([name, *built, f"{asked:,}", f"{search.seconds:.2f}"])
    return table("Hard graphs", ["graph", "build, s", "peak, MiB", "frontier", "reads", "query, s"], rows)


def modes(bench: Bench) -> str:
    count, index = bench.reads // 5, bench.ecoli()
    locate = f"nength locate {index} {bench.exact_reads}"
    noisy = bench.fastq(f"noisy-{count}", lambda: samples(bench.genome, count, READ_LENGTH, 0.01))
    mems = f"nength locate {index} {noisy} --mems 19", f"bwa fastmap -l 19 bw {noisy}"
    bench.once("bwa index -p bw ecoli.fa")
    bench.same_hits(f"{mems[0]} {ROWS}", f"{mems[1]} {_FASTMAP_HITS}")
    pairs = [Pair(f"`--mems 19`, {count:,} reads with 1% errors", "`bwa fastmap -l 19`", *mems)]
    for options in (*(f"--format {kind}" for kind in ("gaf", "bed", "jsonl", "bandage")), "--reference gi", "--prefix"):
        pairs.append(Pair(f"`{options}`", "`locate`", f"{locate} {options}", locate))
    pairs.append(Pair("`filter`", "`locate`", locate.replace("locate", "filter"), locate))
    script = f"import nength_cli; nength_cli.open_index({index!r}).table(reads={bench.exact_reads!r})"
    pairs.append(Pair("`Index.table`", "`locate`", f"python -c {shlex.quote(script)}", locate))
    pairs.append(Pair("without AVX2 and POPCNT", "with them", f"env NENGTH_PORTABLE=1 {locate}", locate))
    if graph := bench.largest_graph:
        locate = f"nength locate {bench.index(graph)} {shlex.quote(bench.walks(graph))}"
        pairs.append(Pair(f"`--format gaf`, {stem(graph)}", "`locate`", f"{locate} --format gaf", locate))
    return bench.paired("Modes and formats, on E. coli unless said", pairs)


def process(bench: Bench) -> str:
    reads, locate = bench.exact_reads, f"nength locate {bench.ecoli()}"
    packed = made(bench.folder / f"{reads}.gz", lambda: [(bench.folder / reads).read_bytes()]).name
    pairs = [
        Pair(f"`-t 2`, {bench.reads:,} gzipped reads", "`-t 1`", f"{locate} {packed} -t 2", f"{locate} {packed}"),
        Pair("one `-s` query", "`import click`", f"{locate} -s {bench.genome[1000:1150].decode()}", PYTHON),
    ]
    setup = f"import nength_cli; index = nength_cli.open_index({bench.ecoli()!r})"
    call = f"index.query({bench.genome[1000:1150].decode()!r})"
    best = bench.shell(f"python -m timeit -u usec -s {shlex.quote(setup)} {shlex.quote(call)}").split(": ")[1].split()
    return bench.paired("Threads and start-up", pairs) + f"One `Index.query` takes {best[0]} microseconds.\n\n"
