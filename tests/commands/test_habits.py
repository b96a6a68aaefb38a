"""Pairs in one file, SAM, BAM and CRAM, hints, BGZF, and tables for pandas."""

import gzip
import io
import json
import pickle
import random
import threading
from pathlib import Path

import pysam
import pytest
from helpers import DATA, TOY, build, needs, report, rows, run, shell, tabs, write

import nength_cli
from nength_cli import NengthError, UsageError, progress
from nength_cli.search import pipeline

PAIRS = [("TTGTTA", "GGGGGG"), ("GGGGGG", "GGGGGG"), ("TTCTTA", "TAACAA")] * 30


@pytest.mark.parametrize("block", [7, 50, 1 << 19])
def test_interleaved_mates_stay_together(toy, monkeypatch, block):
    monkeypatch.setattr(pipeline, "BLOCK", block)
    pairs = [f">r{i}/1\n{first}\n>r{i}/2\n{second}\n" for i, (first, second) in enumerate(PAIRS)]
    index, kept, mates = nength_cli.open_index(toy), io.BytesIO(), io.BytesIO()
    assert index.filter(write("r.fa", "".join(pairs)), kept, interleaved=True, threads=2) == 60
    assert kept.getvalue().decode() == "".join(pair for i, pair in enumerate(pairs) if i % 3 != 1)
    assert index.filter("r.fa", io.BytesIO(), mates_output=mates, interleaved=True, both=True) == 30
    assert mates.getvalue().startswith(b">r2/2\nTAACAA\n>r5/2\n")
    for text, message in (pairs[0] + ">lone\nAC\n", "no mate"), (">lone\nAC\n" + pairs[0], "not its mate"):
        with pytest.raises(NengthError, match=message):
            index.filter(write("r.fa", text), io.BytesIO(), interleaved=True)


def test_filter_notices_pairs_and_writes_stats(toy):
    done = run("filter", toy, write("r.fa", ">a/1\nTTGTTA\n>a/2\nTTGTTC\n"), "--stats", "s.json")
    stats = json.loads(Path("s.json").read_text())
    assert "--interleaved" in done.stderr
    assert [stats[key] for key in ("reads", "matched", "kept", "matched_lengths")] == [2, 1, 1, {"5": 1, "6": 1}]


SAM = tabs(
    "@HD VN:1.6 / @SQ SN:x LN:30 / a 65 x 1 9 6M * 0 0 TTGTTA IIIIII XX:Z:kept / b 16 x 2 9 6M * 0 0 TAAGAA IIIIII / "
    "c 0 x 3 9 6M * 0 0 GGGGGG IIIIII / b 256 x 4 0 6M * 0 0 * * / a 145 x 9 9 6M * 0 0 CCCCCC IIIIII"
)


def converted(kind):
    write("r.sam", SAM), write("x.fa", ">x\n" + "ACGTT" * 6 + "\n")
    if kind != "sam":
        pysam.view("-T", str(Path("x.fa").resolve()), "-O", kind, "-o", f"r.{kind}", "r.sam", catch_stdout=False)
    return f"r.{kind}"


@pytest.mark.parametrize("kind", ["sam", "bam", "cram"])
def test_alignments_as_reads(toy, kind):
    data = Path(converted(kind)).read_bytes()
    wanted = [["a/1", "6", "6", "1"], ["b", "6", "6", "1"], ["c", "6", "1", "0"], ["a/2", "6", "1", "0"]]
    assert rows(run("query", toy, stdin=data).stdout) == wanted
    for options, names in ([], "abba"), (["-v"], "c"), (["--both", "-t", "2"], "bb"):
        run("filter", toy, "-", *options, "-o", "kept", stdin=data)
        with pysam.AlignmentFile("kept") as kept:
            found = list(kept)
            assert (kept.format.lower(), "".join(record.query_name for record in found)) == (kind, names)
        assert found[0].has_tag("XX") == (names == "abba")
    assert "Error: cut " in run("query", toy, write("cut", data[:-30]), status=1).stderr


def test_a_cram_with_no_reference(toy):
    converted("cram")
    Path("x.fa").unlink()
    assert "reference is missing" in run("query", toy, "r.cram", status=1).stderr


def test_hints(toy):
    write("r.fa", ">r\nTTRTTA\n")
    assert "is the name of a file" in run("locate", toy, "-s", "r.fa").stderr
    assert "--iupac" in run("locate", toy, "r.fa").stderr
    assert "shorter than 31" in run("query", toy, "r.fa", "--kmers", "31").stderr
    assert "Warning" not in run("locate", toy, "-s", "GGGG").stderr
    rng, genome = random.Random(1), "A"
    while len(genome) < 3000:
        genome += rng.choice("ACGT".replace(genome[-1], ""))
    build(f">g\n{genome}\n>g2\nAC\n", "g.nength")
    assert "homopolymer-compressed" in run("locate", "g.nength", "-s", "ACCGT").stderr
    assert "picks 2 paths: 'g', 'g2'" in run("locate", "g.nength", "-s", "AC", "--reference", "g").stderr
    assert "give --format bed" in run("locate", toy, "-s", "A", "-o", "hits.bed.gz").stderr


@needs("tabix")
def test_tabix_takes_bgz():
    build(f">g\n{''.join(random.Random(1).choices('ACGT', k=50_000))}\n", "g.nength")
    text = run("locate", "g.nength", "-s", "A", "--format", "bed").stdout
    run("locate", "g.nength", "-s", "A", "--format", "bed", "-o", "h.bed.bgz")
    assert gzip.decompress(Path("h.bed.bgz").read_bytes()).decode() == text
    assert shell("tabix -p bed h.bed.bgz && tabix h.bed.bgz g").stdout == text


def test_bandage_names_that_start_a_path_name():
    index = build(tabs("S 2 AAC / S 3 AAC / P 2L 3+ *"))
    assert [line.split(",")[0] for line in report(index, "AAC", format="bandage").split()] == ["Name", "2+", "3"]


@pytest.mark.parametrize(
    "options",
    [{}, {"counts": True}, {"kmers": 21, "carriers": True}, {"format": "bed", "edits": 1}, {"format": "matrix"}],
)
def test_a_table_has_what_a_report_has(options):
    index = nength_cli.build(DATA / "graph.gfa")
    table, lines = (
        index.table(reads=DATA / "reads.fq", **options),
        rows(report(index, reads=DATA / "reads.fq", **options)),
    )
    assert [list(map(str, row)) for row in zip(*table.values(), strict=True)] == lines != []
    assert {column.dtype.kind for column in table.values()} == {"O", "i"}


def test_an_index_is_a_good_citizen(toy):
    for index in build(TOY), nength_cli.open_index(toy):
        with pickle.loads(pickle.dumps(index)) as copy:
            assert list(copy.table(sequences={"x": "TTGTTA"})["query"]) == ["x"] and "24 vertices" in repr(copy)
        with pytest.raises(UsageError, match="closed"):
            copy.query("A")
    for wrong, message in (
        (lambda: index.query(b"ACG"), "sequence is a str, not bytes"),
        (lambda: index.locate("ACG", mismatches="1"), "mismatches is an int"),
        (lambda: index.table(sequences=[1]), "each of sequences"),
        (lambda: index.report(io.StringIO(), sequences="A"), "binary file"),
        (lambda: index.locate("A", mismatch=1), "no keyword 'mismatch'"),
        (lambda: nength_cli.build(7), "graph is a path"),
    ):
        with pytest.raises(TypeError, match=message):
            wrong()


def test_progress_comes_on_time_while_nothing_moves(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LINE_GAP", 0.01)
    monkeypatch.setattr(progress, "_style", "lines")
    asked = threading.Semaphore(0)
    with (
        progress.progress("reading", "bytes", 10),
        progress.watching("searching", "queries", lambda: asked.release() or 7),
    ):
        assert all(asked.acquire(timeout=60) for _ in range(4))
    assert capsys.readouterr().err.count("reading: 0 bytes in 0:00:00; searching: 7 queries") >= 1
