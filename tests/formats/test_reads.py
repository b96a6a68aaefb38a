"""Reads, compression, encodings and pipes."""

import bz2
import gzip
import io
import lzma
import os
from pathlib import Path

import dnaio
import pytest
import xopen
from helpers import NENGTH, TOY, build, inverted, needs, report, rows, run, shell, write
from hypothesis import given
from hypothesis import strategies as st

import nength_cli
from nength_cli import NengthError
from nength_cli.formats.reads import queries
from nength_cli.search import pipeline

FASTQ = "@r1\nTTGTTA\n+\nIIIIII\n@r2\nTTGTTC\n+\nIIIIII\n"
COUNTS = [["r1", "6", "6", "1"], ["r2", "6", "5", "0"]]


def counts(toy, content, **options):
    return rows(report(nength_cli.open_index(toy), reads=write("reads", content), counts=True, **options))


def zstd(data):
    with xopen.xopen("z.zst", "wb", threads=0) as file:
        file.write(data)
    return Path("z.zst").read_bytes()


SAVED = {
    "gzip": gzip.compress,
    "members": lambda data: gzip.compress(data[:9]) + gzip.compress(b"") + gzip.compress(data[9:]),
    "twice": lambda data: gzip.compress(gzip.compress(data)),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd,
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "cr": lambda data: data.replace(b"\n", b"\r"),
    "bom": lambda data: b"\xef\xbb\xbf" + data,
    "utf-16": lambda data: data.decode().encode("utf-16"),
    "utf-16-be": lambda data: data.decode().encode("utf-16-be"),
    "utf-16 in gzip": lambda data: gzip.compress(data.decode().replace("\n", "\r\n").encode("utf-16")),
    "blank lines": lambda data: b"\n" + data.replace(b"\n", b"\n\n"),
    "no last newline": lambda data: data[:-1],
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_every_way_to_save_a_text_file(toy, save):
    assert counts(toy, save(FASTQ.encode())) == COUNTS
    assert counts(toy, save(b">r1\nTTG\nTTA\n>r2\nTTGTTC\n")) == COUNTS
    for graph in TOY, "é\tb\t→\n":
        assert inverted(build(save(graph.encode()))) == graph


@pytest.mark.parametrize("kind", ["gzip", "bzip2", "xz", "zstd"])
def test_a_damaged_compressed_file_is_an_error(toy, kind):
    whole = SAVED[kind](b"".join(b"@r%d\nACGT\n+\nIIII\n" % i for i in range(20_000)))
    middle = len(whole) // 2
    for damaged in whole[:middle], whole[:-1], whole[:middle] + bytes(50) + whole[middle + 50 :]:
        with pytest.raises(NengthError, match=r"^reads"):
            counts(toy, damaged)


@needs("bgzip")
def test_bgzf_and_its_end_marker(toy):
    write("r.fq", FASTQ)
    shell("bgzip r.fq")
    whole = Path("r.fq.gz").read_bytes()
    assert counts(toy, whole) == COUNTS
    assert counts(toy, whole + gzip.compress(FASTQ.encode())) == COUNTS * 2
    with pytest.raises(NengthError, match="BGZF end marker"):
        counts(toy, whole[:-28])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@r1\tx y\nTTGTTA\n+r1\nIIIIII\n@r2 z\nTTGTTC\n+\n@IIIII\n", COUNTS),
        ("@r1\nTTG\nTTA\n+\n@II\n@+I\n@r2\nTTGTT\nC\n+\n+IIII\n@\n", COUNTS),
        ("; a note\n>r1 x\nttgtta \n" + FASTQ[20:], COUNTS),
        ("", []),
        ("\n\n", []),
        (">e\n>e\n\n", [["e", "0", "0", "0"]] * 2),
        ("@e\n\n+\n\n@e\n+\n@e\n\n+\n", [["e", "0", "0", "0"]] * 3),
        ("TTGTTA\n\n TTNTTA\nTT.T", [["1", "6", "6", "1"], ["3", "6", "2", "0"], ["4", "4", "2", "0"]]),
    ],
)
def test_forms_of_reads(toy, text, expected):
    assert counts(toy, text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FASTQ.replace("IIIIII", "IIIII", 1), r"record 1 \('r1'\) has 6 letters and 5 qualities"),
        (FASTQ[:-1] + "I\n", r"record 2 \('r2'\) has 6 letters and 7 qualities"),
        *((FASTQ[:cut], r"record 2 .* is cut off") for cut in range(21, len(FASTQ) - 1)),
        (FASTQ.replace("+\nIIIIII\n", "", 1), r"record 1 \('r1'\) is cut off"),
        (FASTQ + "IIII\n", "record 3 starts with 'IIII'"),
        ("name,sequence\nr1,ACGT\n", "not FASTA, FASTQ or one sequence a line"),
    ],
)
def test_a_broken_record_is_named(toy, text, message):
    with pytest.raises(NengthError, match=message):
        counts(toy, text)


@given(
    st.lists(st.tuples(st.text("r1@+>", min_size=1, max_size=4), st.text("ACGTN", max_size=30)), max_size=12),
    st.booleans(),
    st.integers(1, 40),
    st.integers(1, 3),
)
def test_the_parser_equals_dnaio_wherever_blocks_end(toy, records, fastq, block, threads):
    text = "".join(
        f"@{name} x\n{bases}\n+\n{'@' * len(bases)}\n" if fastq else f">{name} x\n{bases[:9]}\n{bases[9:]}\n"
        for name, bases in records
    )
    with dnaio.open(io.BytesIO(text.encode()), fileformat="fastq" if fastq else "fasta") as file:
        expected = [(read.id, read.sequence) for read in file]
    index = nength_cli.open_index(toy)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "BLOCK", block)
        patch.setattr(queries, "BLOCK", 8 * block)
        found = counts(toy, text, threads=threads)
        assert index.filter("reads", kept := io.BytesIO(), mates="reads", mismatches=255, threads=threads) == sum(
            0 < len(bases) <= 11 for _, bases in records
        )
    assert [row[:3] for row in found] == [
        [name, str(len(bases)), str(index.query(bases).matched)] for name, bases in expected
    ]
    assert all(line in text for line in kept.getvalue().decode().splitlines())


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (gzip.compress(b"BAM\x01\0\0\0\0", mtime=0), "holds reads|damaged BAM"),
        (b"@HD\tVN:1.6\nr\t4\t*\n", "damaged SAM|holds reads"),
        (b"\x02\x03GBZ\0\0", "convert it with `vg convert -f`"),
        (gzip.compress(b"\x02\x02VG\x10\x0a\x01", mtime=0), "vg graph"),
        (b"\x76\x80\xbd\xba\0\0", "odgi view"),
        (b"\x89NENGTH\n\x01\0\0\0", "is a nength index"),
    ],
)
def test_another_kind_of_file_is_named(toy, content, advice):
    for attempt in build, lambda content: counts(toy, content):
        with pytest.raises(NengthError, match=advice):
            attempt(content)


def test_swapped_arguments(toy):
    write("r.fq", FASTQ), write("g.gfa", TOY)
    assert "it is FASTQ; the index goes first" in run("locate", "r.fq", toy, status=1).stderr
    assert "nength build" in run("locate", "g.gfa", "r.fq", status=1).stderr
    assert "is a graph, where reads belong" in run("locate", toy, "g.gfa", status=1).stderr
    assert "holds reads" in run("build", "r.fq", status=1).stderr


def test_pipes(toy):
    write("r é.fq.gz", gzip.compress(FASTQ.encode())), write("g.gfa", TOY)
    command = " ".join(NENGTH)
    script = f"{command} build <(gzip < g.gfa) -o - | {command} query - <(cat 'r é.fq.gz') 'r é.fq.gz'"
    assert rows(shell(script).stdout) == COUNTS * 2
    assert rows(run("query", toy, stdin=FASTQ.encode()).stdout) == COUNTS
    assert "give -o" in run("build", "-", stdin=TOY.encode(), status=2).stderr


def test_regions_count_as_samtools_counts(toy):
    write("g.fa.gz", gzip.compress(b">c:1 x\nGGTTG\nTTAGC\n"))
    done = run("query", toy, "g.fa.gz", "--region", "c:1:3-8", "--region", "c:1", "--region", "c:1:8-99")
    assert rows(done.stdout) == [["c:1:3-8", "6", "6", "1"], ["c:1", "10", "1", "0"], ["c:1:8-99", "3", "3", "1"]]
    assert "is cut at the end" in done.stderr
    assert os.listdir() == ["g.fa.gz"]
    assert "has that name" in run("query", toy, "g.fa.gz", "--region", "d:1-2", status=1).stderr
    assert "counts from 1" in run("query", toy, "g.fa.gz", "--region", "c:1:0-2", status=2).stderr
