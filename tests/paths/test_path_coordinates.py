"""Where a path's bases are: overlaps, jumps, circles, and the paths that a file only implies."""

import re
from itertools import pairwise

import naive
import pytest
from helpers import build, build_quietly, inverted, report, rows, tabs
from hypothesis import given
from hypothesis import strategies as st

from nength_cli import NengthError, NengthWarning, UsageError

AB = "S a GGATCCTTAC / S b TTACAGGCA"  # they overlap by 4
GFA2 = "H VN:Z:2.0 / S a 10 GGATCCTTAC / S b 9 TTACAGGCA / S c 6 CATGTG / E e a+ b+ 6 10$ 0 4 4M / E f b+ c+ 7 9$ 0 2"


def bed(index, query, **options):
    return [f"{row[0]}:{row[1]}-{row[2]}{row[5]}" for row in rows(report(index, query, format="bed", **options))]


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        (AB + " / L a + b + 2M1D1M / P p a+,b+ *", "AGGCA", "p:11-16+"),
        ("S a CGATCCTTAC / S b TTACAGGCA / L a + b + 2M1D1M / P p b-,a- *", "CGATCC", "p:9-15-"),
        (AB + " / L b - a - 1M2I2M / W s 1 c 100 * >a>b", "AGGCA", "s#1#c:111-116+"),
        (AB + " / L a + b + 3M / P p a+,b+ *", "AGGCA", "p:11-16+"),
        (AB + " / L a + b + * / P p a+,b+ 4M", "CCTTACAG", "p:4-12+"),
        (AB + " / P p b-,a- 4M / L a + b + *", "CCTTACAG", "p:3-11-"),
        (AB + " / L a + b + * / P p a+,b+ 4M / P q a+,b+ 0M", "TTACTTAC", "q:6-14+"),
        (AB + " / L a + b + * / P p a+,b+ 1M1I2M", "AGGCA", "p:10-15+"),
        (AB + " / L a + b + * / P p a+,b+ 10M", "TTACTTAC", "p:6-14+"),
        (AB + " / J a + b + 50 / P p a+;b+ *", "AGGCA", "p:64-69+"),
        (AB + " / J a + b + 50 / P p b-;a- .", "GGATCCT", "p:62-69-"),
        (AB + " / J a + b + * / P p a+;b+ 7J", "AGGCA", "p:21-26+"),
        (AB + " / J a + b + -2 / P p a+;b+ *", "AGGCA", "p:12-17+"),
        (AB + " / J a + b + 50 / W s 1 c 0 69 >a>b", "AGGCA", "s#1#c:64-69+"),
        (AB + " / L a + b + 4M / L b + a + 0M / P p a+,b+ * TP:Z:circular", "GCAGGAT", "p:12-19+"),
        (AB + " / L a + b + 4M / L b + a + 0M / P p b+,a+ 0M,4M TP:Z:circular", "CTGTAAGG", "p:13-21-"),
        ("S a GAT / L a + a + 0M / P p a+ * TP:Z:circular", "TGATGATG", "p:2-10+"),
        (GFA2 + " / O p e+ f+", "ACAGGCATG", "p:8-17+"),
        (GFA2 + " / O p f- b- e-", "ACAGGCATG", "p:2-11-"),
        (GFA2 + " / O p a+ e+ b+ c+ xy:i:1", "ACAGGCATG", "p:8-17+"),
        (GFA2 + " / G g c+ a+ 30 * / O p c+ g+ a+", "GGATCCT", "p:36-43+"),
        (AB + " / L a + b + 4M / W s 1 c 0 15 <y / Q y <x / Q x >a>b", "CCTTACAG", "s#1#c:4-12+"),
        (AB + " / L a + b + 4M / Q x >a>b / Z s 1 c 5 20 <x", "CCTTACAG", "s#1#c:8-16-"),
        ("S a GGATCCT SN:Z:c SO:i:+3", "GATCCT", "c:4-10+"),
        ("S a GGATCCT SN:Z:c SO:i:0 SR:i:2 / S b AACCA SN:Z:c SO:i:7 SR:i:1", "GATCCT", "c@2:1-7+"),
    ],
)
def test_coordinates(text, query, expected):
    index = build_quietly(tabs(text))
    assert bed(index, query) == [expected]
    assert bed(index, naive.reverse_complement(query)) == [expected[:-1] + naive.FLIP[expected[-1]]]
    if "circular" not in text:
        end = re.fullmatch(r".*:(\d+)-(\d+)(.)", expected)
        position = int(end[2]) - 1 if end[3] == "+" else int(end[1])
        assert any(position in hit.ref_position for hit in index.locate(query, reference=""))
    assert inverted(index) == tabs(text)


@given(st.randoms(use_true_random=True))
def test_every_row_is_what_the_path_spells(rng):
    """Along a chain whose joints are of every kind, written either way round, in the link or in the path."""
    sides = [(f"s{i}", rng.choice("+-"), "".join(rng.choices("AC", k=rng.randint(4, 9)))) for i in range(5)]
    lines = [f"S {name} {text if strand == '+' else naive.reverse_complement(text)}" for name, strand, text in sides]
    spelled, own, steps, cigars = sides[0][2], [(0, sides[0][2])], "s0" + sides[0][1], []
    for (a, a_strand, _), (b, b_strand, text) in pairwise(sides):
        kind, size, turned = rng.choice("LLIJ"), rng.randint(0, 3), rng.random() < 0.5
        ends = f"{b} {naive.FLIP[b_strand]} {a} {naive.FLIP[a_strand]}" if turned else f"{a} {a_strand} {b} {b_strand}"
        cigar = {"L": f"{size}M", "I": f"{size}M1I", "J": f"{size}J"}[kind]
        cigars.append(rng.choice([cigar, "*"]))
        written = cigar.rstrip("J").replace("I", "D" if turned else "I")
        lines.append(f"{kind.replace('I', 'L')} {ends} {written if cigars[-1] == '*' or rng.random() < 0.5 else '*'}")
        added = text[{"L": size, "I": size + 1, "J": 0}[kind] :]
        spelled += "N" * size * (kind == "J") + added
        own.append((len(spelled) - len(added), added))
        steps += ",;"[kind == "J"] + b + b_strand
    index = build_quietly(tabs(" / ".join([*lines, f"P p {steps} {','.join(cigars)}"])))
    for start, text in own:
        assert not text or f"p:{start}-{start + len(text)}+" in bed(index, text)
    for size in 2, 3, 6:
        for query in {spelled[at : at + size] for at in range(len(spelled))}:
            for each in query, naive.reverse_complement(query):
                found = rows(report(index, each, format="bed"))
                assert all(spelled[int(row[1]) : int(row[2])] == query for row in found)
                assert len(found) == len({row[1] for row in found})


STABLE = (
    "S a GGATCC SN:Z:c SO:i:0 / S b TTAACA SN:Z:c SO:i:6 / S d GGGCAT SN:Z:c SO:i:12 / S e CCCAC / "
    "L a + b + 0M / L b + d + 0M / L d + e + 0M"
).replace(":c", ":r#0#c")


@pytest.mark.parametrize("walks", ["", "0 6 >a", "6 12 >b", "0 18 >a>b>d", "12 23 >d>e", "0 6 >a / W r 0 c 12 18 >d"])
def test_a_stable_sequence_and_its_walks_are_one_path(walks):
    text = tabs(STABLE + (f" / W r 0 c {walks}" if walks else ""))
    index = build(text)
    assert bed(index, "ATCCTTAACAGGG") == ["r#0#c:2-15+"] and bed(index, "GGCAT") == ["r#0#c:13-18+"]
    assert bed(index, "CAGGGCATCC") == ["r#0#c:10-20+"] * (">e" in walks)
    assert inverted(index) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AB + " / P p a+,b+,a- * / P q b+,b+ *", "3 steps with no link or jump, first in 'p' from 'a'. to 'b'."),
        ("S a AC SN:Z:c SO:i:0 SR:i:0 / S b GG SN:Z:c SO:i:0 SR:i:3", "lower rank, first 'c@3'"),
        ("S a AC SN:Z:c SO:i:-4", "cannot be placed"),
        (AB + " / P p a+ * / P p b+ *", "two paths are named 'p'"),
        (AB + " / S genome * UR:Z:g.fa / C a + genome + 0 10M", "no sequence and no link, first 'genome'"),
    ],
)
def test_warnings(text, message):
    with pytest.warns(NengthWarning, match=message):
        assert inverted(build(tabs(text))) == tabs(text)


DOUBLING = " / ".join(["Q r0 >a>a", *(f"Q r{i + 1} >r{i}>r{i}" for i in range(60))])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AB + " / Q x >a>y / Q y <x / W s 1 c 0 9 >x", "contains itself"),
        (f"{AB} / {DOUBLING} / W s 1 c 0 9 >r60", "too long"),
        (AB + " / Q x >a>z / Z s 1 c 0 9 >x", "steps on segment 'z'"),
        (GFA2 + " / O p q+ / O q p-", "contains itself"),
        (AB + " / S c * / L a + c + 0M", "--sequences"),
        (AB + " / S c * / P p c+ *", "--sequences"),
    ],
)
def test_errors(text, message):
    with pytest.raises(NengthError, match=message):
        build(tabs(text))


def test_absolute():
    names = ["x[50-60]", "y:50-60", "HLA:1:51-60", "z[7]", "plain"]
    index = build(tabs(" / ".join([AB, *(f"P {name} a+ *" for name in names)])))
    assert bed(index, "ATCCT", absolute=True) == ["x:52-57+", "y:52-57+", "HLA:1:52-57+", "z:9-14+", "plain:2-7+"]
    assert bed(index, "ATCCT")[0] == "x[50-60]:2-7+"
    (hit,) = index.locate("ATCCT", reference="y", absolute=True)
    assert (hit.ref_path, hit.ref_position) == (("y",), (56,))
    with pytest.raises(UsageError, match="--absolute"):
        index.locate("ATCCT", absolute=True)
    with pytest.warns(NengthWarning, match="not as long"):
        assert bed(build(tabs(AB + " / P x:5-9 a+ *")), "ATCCT", absolute=True) == ["x:7-12+"]
