"""Search with errors and by k-mers, beside the peers that are on PATH."""

import random
import shlex
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain

from benchmarks import inputs
from benchmarks.bench import Bench, Pair, stem
from benchmarks.inputs import READ_LENGTH, edited, samples


def _finds_all_of_razers(bench: Bench, ours: str) -> None:
    """Each of its matches is a row with no more edits, whose end is no further away than its edits could move it."""
    rows = defaultdict(list)
    for _, start, stop, name, edits, strand in bench.rows(f"{ours} --format bed"):
        rows[name, strand].append((int(stop if strand == "+" else start), int(edits)))
    theirs = bench.rows("cat out.razers")
    for name, _, length, way, _, start, stop, identity in theirs:
        edits = round((100 - float(identity)) * int(length) / 100)
        strand, end = ("+", int(stop)) if way == "F" else ("-", int(start))
        if not any(abs(end - at) <= 2 * edits and cost <= edits for at, cost in rows[name, strand]):
            raise SystemExit(f"RazerS3 finds {name} at {start} with {edits} edits, and nength does not")
    if not theirs:
        raise SystemExit("RazerS3 found nothing")


def _finds_all_of_bowtie(bench: Bench, ours: str, theirs: str) -> None:
    found = {(row[3], row[5], row[1]) for row in bench.rows(f"{ours} --format bed")}
    if not found or found != {(row[0], row[1], row[3]) for row in bench.rows(theirs)}:
        raise SystemExit("nength and bowtie disagree on the matches with mismatches")


def _everywhere(bench: Bench, name: str, command: str, reads: Callable[[str, list[bytes]], str]) -> Iterator[Pair]:
    """With computed rows and on the largest graph, each beside the default index of E. coli."""
    own = reads("ecoli", bench.sequences(bench.exact_reads))
    plain, cases = command.format(bench.ecoli(), own), [("`--compact`", bench.ecoli("--compact"), own)]
    if graph := bench.largest_graph:
        walks = shlex.quote(reads(stem(graph), bench.sequences(bench.walks(graph))))
        cases.append((stem(graph), bench.index(graph), walks))
    for place, index, queries in cases:
        yield Pair(f"{name}, {place}", "E. coli", command.format(index, queries), plain)


def errors(bench: Bench) -> str:
    count, index = bench.reads // 5, bench.ecoli()

    def with_edits(most: int, number: int) -> Callable[[str, list[bytes]], str]:
        return lambda name, reads: bench.fastq(f"{name}-{most}-edits-{number}", lambda: edited(reads[:number], most))

    def probes(number: int) -> Callable[[str, list[bytes]], str]:
        return lambda name, reads: bench.fastq(
            f"{name}-probes-{number}", lambda: (each[:23] for each in reads[:number])
        )

    exact = bench.sequences(bench.exact_reads)
    four, ten = with_edits(4, count)("ecoli", exact), with_edits(10, count // 10)("ecoli", exact)
    short, few = probes(count)("ecoli", exact), probes(count // 10)("ecoli", exact)
    edits, razers = (
        f"nength locate {index} {four} --edits 4",
        "razers3 -i {} -rr 100 -m 1000000 -tc 0 -o {} ecoli.fa {}",
    )
    two, bowtie = f"nength locate {index} {short} --mismatches 2", f"bowtie -v 2 -a -x bt {short}"
    more = f"nength locate {index} {few} --mismatches 4"
    columba = "columba -t 1 -a all -r columba -o out.sam -m {} -e 4 -f {}" if shutil.which("columba") else ""
    bench.once("bowtie-build ecoli.fa bt")
    name = f"`--edits 4`, {count:,} reads"
    pairs = [Pair(name, "RazerS3", edits, razers.format(97, "out.razers", four))]
    with_build = f"sh -c 'nength build -q ecoli.fa --compact -o a.nength && nength locate a.nength {four} --edits 4'"
    pairs.append(Pair("the same, with `build --compact`", "RazerS3", with_build, pairs[0].other))
    if columba:
        bench.once("columba_build -r columba -f ecoli.fa")
        pairs.append(Pair(name, "Columba", edits, columba.format("edit", four)))
    pairs += _everywhere(bench, "`--edits 4`", "nength locate {} {} --edits 4", with_edits(4, count))
    name, command = f"`--edits 10`, {count // 10:,} reads", f"nength locate {index} {ten} --edits 10"
    pairs.append(Pair(name, "RazerS3", command, razers.format(93, "ten.razers", ten)))
    pairs.append(Pair(f"`--mismatches 2`, {count:,} 23-mers", "bowtie", two, bowtie))
    pairs += _everywhere(bench, "the same", "nength locate {} {} --mismatches 2", probes(count))
    name = f"`--mismatches 4`, {count // 10:,} 23-mers"
    pairs += [Pair(name, "Columba", more, columba.format("hamming", few))] * bool(columba)
    pairs += _everywhere(bench, name, "nength locate {} {} --mismatches 4", probes(count // 10))
    if graph := bench.largest_graph:
        gene = bench.fastq(f"{stem(graph)}-gene", lambda: edited(inputs.random_walks(graph, 1, 1500), 50, 50))
        command = f"nength locate {bench.index(graph)} {shlex.quote(gene)}"
        pairs.append(Pair(f"`--edits 5%`, 1,500 bases, {stem(graph)}", "exact", f"{command} --edits 5%", command))
    text = bench.paired("Mismatches and edits", pairs)
    _finds_all_of_razers(bench, edits)
    _finds_all_of_bowtie(bench, two, bowtie)
    return text


def kmers(bench: Bench) -> str:
    index, rng = bench.ecoli(), random.Random(2)

    def half_foreign(name: str, reads: list[bytes]) -> str:
        foreign = samples(bytes(rng.choices(b"ACGT", k=10**6)), len(reads) // 2, READ_LENGTH)
        return bench.fastq(f"{name}-mixed-{len(reads)}", lambda: chain(*zip(reads, foreign, strict=False)))

    mixed, locate = half_foreign("ecoli", bench.sequences(bench.exact_reads)), f"nength locate {index} "
    keeping, summary = "nength filter {} {} --kmers 31", "nength query {} {} --kmers 31 --summary"
    whole, pairs = locate + bench.exact_reads, []
    for name, command, peer in (
        ("`filter --kmers 31`", keeping, "deacon"),
        ("`--kmers 31 --summary`", summary, "sshash"),
    ):
        ours = command.format(index, mixed)
        pairs.append(Pair(name, "`locate`, whole reads", ours, whole))
        if peer == "deacon" and shutil.which(peer):
            bench.once("deacon index build ecoli.fa > ecoli.deacon")
            pairs.append(Pair(name, "deacon", ours, f"deacon filter --threads 1 ecoli.deacon {mixed}"))
        if peer == "sshash" and shutil.which(peer):
            bench.once("bcalm -in ecoli.fa -kmer-size 31 -abundance-min 1 -out ecoli")
            bench.once("sshash build -i ecoli.unitigs.fa -k 31 -m 13 --canonical -o ecoli.sshash")
            theirs = f"sshash query -i ecoli.sshash -q {mixed}"
            total = "| awk '{ found += $4 } END { print found }'"
            bench.same_hits(f"{ours} {total}", f"{theirs} | awk '$1 == \"num_positive_kmers\" {{ print $3 }}'")
            pairs.append(Pair(name, "SSHash", ours, theirs))
        pairs += _everywhere(bench, "the same", command, half_foreign)
    pairs.append(Pair("`--iupac` on plain reads", "`locate`", f"{whole} --iupac", whole))
    return bench.paired(f"k-mers: {bench.reads:,} reads, half of them foreign", pairs)
