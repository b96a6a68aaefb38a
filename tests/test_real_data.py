"""Public pangenome graphs and reads, and other tools' answers."""

import gzip
import random
import re
from pathlib import Path

import naive
import pytest
from alignments import gaf_score
from helpers import inverted, needs, report, rows, shell, write

import nength_cli

SPANNERS = {
    "chr6.C4": 75_032,
    "DRB1-3123": 55_089,
    "micb-kir3dl1": 54_864,
    "cactus-BRCA2": 114_299,
    "1mb1kgp": 1_861_791,
}


def lines_of(path):
    return [line.rstrip("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


@pytest.mark.parametrize("name", SPANNERS)
def test_counts_and_inversion(real_data, name):
    index = nength_cli.build(real_data / f"{name}.gfa.gz")
    assert (index.info()["spanners"], index.info()["frontier"]) == (SPANNERS[name], 0)
    assert inverted(index).splitlines() == lines_of(real_data / f"{name}.gfa.gz")


@pytest.mark.filterwarnings("ignore::nength_cli.NengthWarning")
def test_real_reads_get_the_same_answers_from_every_kind_of_index(real_data):
    outputs = []
    for options in {}, {"states": "walks", "sentinels": 4}, {"compact": True}, {"max_states": 5000}:
        index = nength_cli.build(real_data / "micb-kir3dl1.gfa.gz", **options)
        summary = index.report("out", reads=real_data / "micb-kir3dl1.HG003.fq.gz")
        assert (summary["reads"], summary["matched"], summary["hits"]) == (12_439, 9_511, 9_726)
        outputs.append(report(index, reads=real_data / "micb-kir3dl1.HG003.fq.gz", mems=25, format="gaf"))
    assert len(set(outputs)) == 1


def test_real_reads_are_mapped_and_every_row_spells_its_read(real_data):
    records = [line.split("\t") for line in lines_of(real_data / "micb-kir3dl1.gfa.gz")]
    links = [(*fields[1:5], 0) for fields in records if fields[0] == "L"]
    graph = naive.SequenceGraph({fields[1]: fields[2] for fields in records if fields[0] == "S"}, links)
    lines = lines_of(real_data / "micb-kir3dl1.HG003.fq.gz")
    reads = {name[1:].split()[0]: text for name, text in zip(lines[::4], lines[1::4], strict=True)}
    index = nength_cli.build(real_data / "micb-kir3dl1.gfa.gz")
    assert index.map(real_data / "micb-kir3dl1.HG003.fq.gz", "out.gaf")["mapped"] >= 12_227
    for row in rows(Path("out.gaf").read_text()):
        assert f"AS:i:{gaf_score(graph, row, reads[row[0]])}" in row


def haplotypes(path):
    """(name, start, sequence) for each P and W line."""
    records = [line.split("\t") for line in lines_of(path)]
    text = {fields[1]: fields[2] for fields in records if fields[0] == "S"}
    for fields in records:
        if fields[0] == "P":
            name, start, steps = fields[1], 0, [(step[:-1], step[-1] == "-") for step in fields[2].split(",")]
        elif fields[0] == "W":
            name, start = "#".join(fields[1:4]), int(fields[4])
            steps = [(step[1:], step[0] == "<") for step in re.findall("[<>][^<>]+", fields[6])]
        else:
            continue
        yield name, start, "".join(naive.reverse_complement(text[step]) if back else text[step] for step, back in steps)


def probes(sequences, count, sizes, error_rate):
    rng, found = random.Random(6), []
    while len(found) < count:
        sequence, size = rng.choice(sequences), rng.choice(sizes)
        at = rng.randrange(len(sequence))
        probe = "".join(rng.choice("ACGT") if rng.random() < error_rate else base for base in sequence[at : at + size])
        if len(probe) == size and "N" not in probe:
            found.append(naive.reverse_complement(probe) if rng.random() < 0.5 else probe)
    return write("probes.fa", "".join(f">q{i}\n{probe}\n" for i, probe in enumerate(found)))


@needs("seqkit")
@pytest.mark.parametrize("name", ["chr6.C4", "DRB1-3123", "micb-kir3dl1"])
def test_bed_equals_seqkit_locate(real_data, name):
    paths = list(haplotypes(real_data / f"{name}.gfa.gz"))
    write("paths.fa", "".join(f">{i}\n{sequence}\n" for i, (_, _, sequence) in enumerate(paths)))
    probes([sequence for *_, sequence in paths], 40, [8, 20, 150], 0.002)
    expected = [
        [paths[int(path)][0], *(str(paths[int(path)][1] + int(at)) for at in (start, end)), *rest]
        for path, start, end, *rest in rows(shell("seqkit locate --bed -f probes.fa paths.fa").stdout)
    ]
    found = rows(report(nength_cli.build(real_data / f"{name}.gfa.gz"), reads="probes.fa", format="bed"))
    assert sorted(found) == sorted(expected) != []


@pytest.fixture
def genome(real_data):
    """One haplotype of C4, which has a long duplication."""
    sequence = max((sequence for *_, sequence in haplotypes(real_data / "chr6.C4.gfa.gz")), key=len)
    return sequence, nength_cli.build(write("genome.fa", f">g\n{sequence}\n"))


@needs("bowtie")
def test_mismatches_equal_bowtie(genome):
    probes([genome[0]], 2000, [12, 23], 0.06)
    found = rows(shell("bowtie-build genome.fa g >&2; bowtie -f -v 2 -a -x g probes.fa").stdout)
    expected = [["g", row[3], str(int(row[3]) + len(row[4])), row[0], str(row[7].count(":")), row[1]] for row in found]
    assert sorted(rows(report(genome[1], reads="probes.fa", mismatches=2, format="bed"))) == sorted(expected) != []


@needs("bwa")
def test_mems_equal_bwa_fastmap(genome):
    probes([genome[0][200:-200]], 2000, [150], 0.03)
    expected = []
    for row in rows(shell("bwa index genome.fa; bwa fastmap -l 19 genome.fa probes.fa").stdout):
        if row[0] == "SQ":
            name = row[1]
        elif row[0] == "EM":
            expected.append([name, *row[1:4]])
    assert rows(report(genome[1], reads=Path("probes.fa"), mems=19, counts=True)) == expected != []
