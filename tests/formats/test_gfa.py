"""GFA and FASTA graphs as real tools write them."""

import os
import random
from pathlib import Path

import gfapy
import naive
import pytest
from helpers import DATA, TOY, build, build_quietly, ends, inverted, needs, report, rows, run, shell, tabs, write

from nength_cli import NengthError, NengthWarning

TWO = "S a AACC / S b GGAT"
GFA2 = (
    tabs(
        "H VN:Z:2.0 / S a 6 AACCGT / S b 5 GTTTC xy:i:1 / S c 4 TGAA / S d 2 CC / E e1 a+ b+ 4 6$ 0 2 2M / "
        "E * c- b+ 1 4$ 2 5$ * / E inner a+ d+ 2 4 0 2$ * / G g a+ c+ 10 * / F a r+ 0 2 0 2 * / U set a"
    )
    + "O\tp\ta+ e1+ b+ c-\nO\tq\tp-\n"
)


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        (tabs("L a + b + 0M / A a 0 + r / x y / " + TWO + " zz:Q:? / H VN:Z:9"), "CCGG", ["b+1", "a-1"]),
        (tabs("S 2 AC / S 02 AC / S 2x AC / S 0 AC / S x|y:1 AC"), "AC", ["2+1", "02+1", "2x+1", "0+1", "x|y:1+1"]),
        (tabs(TWO + " / L a + b + *"), "ACCGGA", ["b+2"]),
        (tabs(TWO + " / L a + b +"), "ACCGGA", ["b+2"]),
        (tabs(TWO + " / L a + b + RC:i:3"), "ACCGGA", ["b+2"]),
        (tabs("S a AACCG / S b CCGAT / L a + b + 3m"), "AACCGAT", ["b+4"]),
        (tabs("S a AACCG / S b CCGAT / L a + b + 1M2="), "CCG", ["a+4", "b+2"]),
        (tabs("S a CAA / S b AAG / L a + b + 1M / L a + b + 2M"), "CAAAG", ["b+2"]),
        (tabs("S a CAA / S b AAG / L a + b + 1M / L a + b + 2M"), "CAAG", ["b+2"]),
        (tabs("S a AAC / S m AC / S b CGG / L a + m + 2M / L m + b + 1M"), "AACGG", ["b+2"]),
        (
            tabs(TWO + " / S e  LN:i:0 / S f * LN:i:0 / L a + e + 0M / L e + f + 0M / L f + e + 0M / L f + b + 0M"),
            "ACCGGA",
            ["b+2"],
        ),
        (tabs("S a aacu / S b GGAU / L a + b + 0M"), "cTgGaU", ["b+3"]),
        (tabs("S a AANCCRG"), "ANC", []),
        (tabs("S a AANCCRG"), "CC", ["a+4"]),
        (tabs("S a AANCCRG"), "AAA", []),
        ("S a AACC\nS  b  GGAT LN:i:4\nL a + b + 0M\n", "ACCGGA", ["b+2"]),
        ("S\ta\tAACC\t\t\nS\tb\tGGAT LN:i:4\nL\ta\t+\tb\t+\t0M\t\nP\tp\ta+,b+,\t\n", "ACCGGA", ["b+2"]),
        ("S\tmy contig é\tAACC\n", "AAC", ["my contig é+2"]),
        (tabs(TWO + " / J a + b + 10 / C a + b + 0 0M / P p a+;b+ *"), "CCGG", []),
        (tabs("S a A / S b C"), "G", ["b-0"]),
        pytest.param("# a long licence\n\n" * 300 + tabs("S a A / S b C"), "G", ["b-0"], id="many comments"),
        (tabs("S a MKVLE / S b PQa / L a + b + 0M"), "LEPQa", ["b+2"]),
        (tabs("S a MKVLE / S b PQa / L a + b + 0M"), "PQA", []),
        (GFA2, "AACCGTTTCA", ["c-3"]),
        (">chr1 a genome\nAACC\nGGAT\n>empty\n>chr2\nTTTT", "ACCGGA", ["chr1+6"]),
        (">0 LN:i:5 L:+:1:-\nAACCG\n>1 LN:i:5 L:+:0:-\nATCGG\n", "AACCGAT", ["1-4"]),
    ],
)
def test_dialects(text, query, expected):
    index = build(text)
    assert sorted(ends(index, query)) == sorted(expected)
    again = build(inverted(index))
    assert sorted(ends(again, query)) == sorted(expected)
    assert inverted(again) == inverted(index)


@pytest.mark.parametrize(
    "text",
    [
        GFA2,
        (DATA / "graph.gfa").read_text(),
        tabs(
            "# a note / L b - a - * ID:Z:x / H VN:Z:1.2 / S a aaCNRu xx:Z:y / x 1 / S b GG / "
            "J a + b + * / P p a+;b+ * / P q a+,b+ 0M"
        ),
        tabs("S a AC / S e * LN:i:0 / L a + e + 0M / W * 0 c * * >a<a tg:i:1 / Q rule >a"),
    ],
)
def test_invert_gives_the_file_back(text):
    assert inverted(build_quietly(text)) == text


def test_a_link_written_twice_or_with_its_twin_is_one_link():
    assert inverted(build(tabs(TWO + " / L a + b + 0M / L b - a - 0M / L a + b + 0M"))) == tabs(TWO + " / L a + b + 0M")


@pytest.mark.parametrize(("overlap", "taken"), [("2M", 2), ("1M1I1M", 3), ("1M1D", 1), ("9M", 0), ("1X", 1)])
def test_an_inexact_overlap_invents_no_sequence(overlap, taken):
    text = tabs(f"{TWO} / L a + b + {overlap} / P p a+,b+ *")
    with pytest.warns(NengthWarning, match="not exact in 1 link"):
        index = build(text)
    assert index.query("AACCA").matched == index.query("AACCG").matched == 4
    assert ["p", "4", str(8 - taken)] in [row[:3] for row in rows(report(index, "GGAT"[taken:], format="bed"))]
    assert inverted(index) == text
    with pytest.raises(NengthError, match="not exact"):
        build(text, inexact_overlaps="error")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S a AC / S a AC", "line 2: segment 'a' is defined twice"),
        ("L a + c + 0M / S a AC", "line 1: a link to segment 'c'"),
        ("S a AC / P p a+,c+ *", "line 2: path 'p' steps on segment 'c'"),
        ("S a AC / W s 1 c 0 2 >c", "line 2: path 's#1#c' steps on segment 'c'"),
        ("S a AC / P p a *", "line 2: a step of path 'p' does not end with"),
        ("S a AC / L a + a x 0M", "line 2: a strand is"),
        ("S a AC / L a + a + M3", "line 2: the overlap 'M3'"),
        ("S a AC / L a +", "line 2: this L line has too few fields"),
        ("S a AC / S b A1C", "line 2: the sequence of 'b' holds '1'"),
        ("S a * LN:i:5", "--sequences"),
        ("S a *", "--sequences"),
        ("H VN:Z:1.0", "no segments"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(NengthError, match=message):
        build(tabs(text))


def test_paths_add_no_edges_and_no_match_crosses_a_gap():
    index = build_quietly(
        tabs(TWO + " / S c TC / L a + b + 0M / P jump a+;b+ * / P gap b+,c+ * / P old a+,b+ 4M,4M / W * 0 w * * >a>b")
    )
    assert ends(index, "GATTC") == []
    assert [row[0] for row in rows(report(index, "ACCGG", format="bed"))] == ["old", "*#0#w"]


def test_a_path_chooses_between_parallel_links():
    index = build(tabs("S a CAA / S b AAG / L a + b + 1M / L a + b + 2M / P one a+,b+ 1M / P two a+,b+ 2M"))
    assert [row[0] for query in ("CAAAG", "CAAG") for row in rows(report(index, query, format="bed"))] == ["one", "two"]


def test_gfa2_ordered_groups_are_paths():
    assert [row[:3] + row[5:] for row in rows(report(build(GFA2), "CGTTTCA", format="bed"))] == [
        ["p", "3", "10", "+"],
        ["q", "0", "7", "-"],
    ]


def test_no_paths():
    assert inverted(build(TOY, no_paths=True)) == TOY[: TOY.index("P")]


def test_sequences_from_a_fasta_leave_nothing_beside_it():
    write("s.fa", ">b other words\nGG\nAT\n>a\nAACC\n")
    index = build(tabs("S a * LN:i:4 / S b * / L a + b + 0M"), sequences="s.fa")
    assert ends(index, "ACCGGA") == ["b+2"]
    assert sorted(os.listdir()) == ["graph.in", "s.fa"]
    for text, message in ("S a * LN:i:5", "has length 5, but 4"), ("S c *", "is not in --sequences"):
        with pytest.raises(NengthError, match=message):
            build(tabs(text), sequences="s.fa")


@pytest.mark.parametrize(
    "text",
    [(DATA / "graph.gfa").read_text().split("\nW")[0].replace("1.1", "1.0"), ">a b c\nACGT\n", GFA2.split("O\tq")[0]],
)
def test_gfapy_accepts_what_invert_writes(text):
    graph = gfapy.Gfa(inverted(build(text)).rstrip("\n"), vlevel=3)
    graph.validate()
    assert len(graph.segments) == text.count("S\t") + text.count(">")


def haplotypes(letters, length, count):
    rng = random.Random(5)
    first = rng.choices(letters, k=length)
    changed = [[rng.choice([*letters, ""]) if rng.random() < 0.02 else each for each in first] for _ in range(count)]
    sequences = ["".join(each) for each in changed]
    write("in.fa", "".join(f">h{i}\n{sequence}\n" for i, sequence in enumerate(sequences)))
    return sequences


@pytest.mark.parametrize(
    ("command", "letters"),
    [
        pytest.param("abpoa -r 3 in.fa > out", "ACGT", marks=needs("abpoa")),
        pytest.param("abpoa -c -r 3 in.fa > out", "ACDEFGHIKLMNPQRSTVWY", marks=needs("abpoa")),
        pytest.param("spoa -r 3 in.fa > out", "ACGT", marks=needs("spoa")),
        pytest.param(
            "bcalm -in in.fa -kmer-size 21 -abundance-min 1 -out k && mv k.unitigs.fa out", "ACGT", marks=needs("bcalm")
        ),
    ],
)
def test_real_producers(command, letters):
    sequences = haplotypes(letters, 600, 5)
    shell(command)
    index = build(Path("out").read_bytes())
    assert all(index.query(sequence).hits for sequence in sequences)
    assert index.query(sequences[0][::-1]).hits == 0
    gfapy.Gfa(inverted(index).rstrip("\n"), vlevel=1).validate()


@needs("miniasm", "minimap2")
def test_miniasm():
    rng = random.Random(2)
    repeat, *unique = ("".join(rng.choices("ACGT", k=size)) for size in (15000, 30000, 30000, 30000, 30000))
    chromosomes = repeat.join(unique[:2]), repeat.join(unique[2:])
    reads = [each[start : start + 6000] for each in chromosomes for start in range(rng.randrange(400), 69_000, 450)]
    write(
        "r.fa", "".join(f">r{i}\n{naive.reverse_complement(read) if i % 2 else read}\n" for i, read in enumerate(reads))
    )
    shell("minimap2 -x ava-pb r.fa r.fa > r.paf && miniasm -d 1 -f r.fa r.paf > out.gfa && miniasm r.paf > bare.gfa")
    text = Path("out.gfa").read_text()
    assert "\nL\t" in text and "\na\t" in text
    index = build_quietly(text)
    assert all(index.query(row[2]).hits for row in rows(text) if row[0] == "S")
    assert [row for row in rows(inverted(index)) if row[0] != "L"] == [row for row in rows(text) if row[0] != "L"]
    assert "--sequences" in run("build", "bare.gfa", status=1).stderr
