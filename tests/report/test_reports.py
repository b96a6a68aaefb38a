"""GAF, BED, Bandage, JSON Lines and --reference."""

import csv
import io
import json
import re
from collections import Counter, deque
from itertools import pairwise

import naive
import pytest
import strategies
from helpers import TOY, build, build_quietly, report, rows, run, tabs
from hypothesis import given
from hypothesis import strategies as st

from nength_cli import NengthWarning, UsageError

RANDOM = st.randoms(use_true_random=True)
GRAPHS = st.one_of(strategies.sequence_graphs(), strategies.sequence_graphs(), strategies.sequence_graphs(protein=True))


def index_and_mode(graph, options, mode):
    protein = not graph.unmatched
    index = build_quietly(graph.gfa(), alphabet="protein" if protein else "dna", **options)
    return index, {key: value for key, value in mode.items() if key != "iupac" or not protein}


def steps_of(row):
    return [(name, "+" if arrow == ">" else "-") for arrow, name in re.findall(r"([<>])([^<>]+)", row[5])]


def spellings(graph, steps):
    """What the walk spells, for each choice among links that differ only in their overlap."""
    texts = {graph.text[steps[0]]}
    for tail, head in pairwise(steps):
        overlaps = [overlap for side, overlap in graph.onward[tail] if side == head]
        assert overlaps, "the walk leaves the links"
        texts = {text + graph.text[head][overlap:] for text in texts for overlap in overlaps}
    return texts


def alignment(spelled, query, iupac, dna):
    same = "".join("X" if naive.differs(*pair, iupac) else "=" for pair in zip(spelled, query, strict=True))
    cigar = "".join(f"{len(run)}{run[0]}" for run in re.findall("=+|X+", same))
    query = re.sub("[^ACGT]", "N", query) if dna else query
    cs = "".join(
        f":{len(run[0])}" if "=" in run[0] else f"*{spelled[run.start()]}{query[run.start()]}".lower()
        for run in re.finditer("=+|X", same)
    )
    return [f"NM:i:{same.count('X')}", f"cg:Z:{cigar}", f"cs:Z:{cs}"]


@given(GRAPHS, strategies.build_options(), strategies.modes(), RANDOM)
def test_each_gaf_row_follows_links_and_spells_its_match(graph, options, mode, rng):
    index, mode = index_and_mode(graph, options, mode)
    for query in strategies.queries(graph, rng, "ACGTNR", count=3, longest=12):
        expected = [(start, end, *hit) for start, end, hits in graph.spans(query, **mode) for hit in hits]
        found = rows(report(index, query, format="gaf", **mode))
        assert len(found) == len(expected)
        for row, (start, end, vertex, cost) in zip(found, expected, strict=True):
            steps, (total, low, high) = steps_of(row), map(int, row[6:9])
            assert row[:5] == [query, str(len(query)), str(start), str(end), "+"]
            assert row[9:13] == [str(end - start - cost), str(end - start), "255", f"NM:i:{cost}"]
            assert (*steps[-1], len(graph.text[steps[-1]]) - (total - high) - 1) == vertex
            assert low < len(graph.text[steps[0]])
            assert any(
                alignment(text[low:high], query[start:end], mode.get("iupac", False), graph.unmatched) == row[12:]
                for text in spellings(graph, steps)
                if len(text) == total and (not graph.unmatched or "N" not in text[low:high])
            )


@given(strategies.sequence_graphs(overlaps=False), strategies.build_options(), st.integers(0, 1), RANDOM)
def test_all_walks_and_bandage_equal_an_enumeration(graph, options, mismatches, rng):
    index, touched = build_quietly(graph.gfa(), **options), Counter()
    queries = strategies.queries(graph, rng, "ACGT", count=3, longest=5)
    for query in queries:
        walks = graph.walks(query, mismatches)
        touched.update({name for walk in walks for name, _, _ in walk})
        expected = [
            ([vertex[:2] for i, vertex in enumerate(walk) if i == 0 or vertex[2] == 0], walk[0][2]) for walk in walks
        ]
        found = rows(report(index, query, format="gaf", all_walks=True, max_hits=10**6, mismatches=mismatches))
        assert sorted((steps_of(row), int(row[7])) for row in found) == sorted(expected)
    table = list(csv.DictReader(io.StringIO(report(index, *queries, format="bandage", mismatches=mismatches))))
    assert [(row["Name"], int(row["Matches"])) for row in table] == sorted(touched.items())


@given(GRAPHS, strategies.build_options(), strategies.modes(), RANDOM)
def test_bed_equals_a_scan_of_the_haplotypes(graph, options, mode, rng):
    index, mode = index_and_mode(graph, options, mode)
    for query in strategies.queries(graph, rng, "ACGTNR", count=4, longest=10):
        expected = [
            [path, str(low), str(high), query, str(cost), strand]
            for start, end, _ in graph.spans(query, **mode)
            for path, low, high, cost, strand in graph.occurrences(
                query[start:end], mode.get("mismatches", 0), mode.get("iupac", False)
            )
        ]
        assert rows(report(index, query, format="bed", **mode)) == expected


def nearest_on_reference(graph, vertex, reference):
    """Breadth first, forwards from the vertex and from its twin. Returns the distance and the bases at it."""
    name, strand, offset = vertex
    found = {}
    for turned, start in enumerate([vertex, (name, naive.FLIP[strand], len(graph.segments[name]) - 1 - offset)]):
        distances, queue = {start: 0}, deque([start])
        while queue:
            at = queue.popleft()
            if at[0] in reference:
                twin = at[0], naive.FLIP[at[1]], len(graph.segments[at[0]]) - 1 - at[2]
                found.setdefault(distances[at], set()).add(twin if turned else at)
            last = at[2] + 1 == len(graph.segments[at[0]])
            for head in graph.landings(at[:2]) if last else [(*at[:2], at[2] + 1)]:
                if head not in distances:
                    distances[head] = distances[at] + 1
                    queue.append(head)
    return min(found.items(), default=(None, set()))


@given(strategies.sequence_graphs(overlaps=False), RANDOM)
def test_reference_positions_equal_a_breadth_first_search(graph, rng):
    index, steps = build_quietly(graph.gfa()), graph.paths["p0"]
    starts = [sum(len(graph.text[side]) for side in steps[:i]) for i in range(len(steps))]

    def positions(name, strand, offset):
        return [
            (start + offset, "+") if step[1] == strand else (start + len(graph.segments[name]) - 1 - offset, "-")
            for start, step in zip(starts, steps, strict=True)
            if step[0] == name
        ]

    for query in strategies.queries(graph, rng, "ACGT", longest=3):
        for hit in index.locate(query, reference="p0"):
            vertex = hit.segment, hit.strand, hit.offset
            distance, bases = nearest_on_reference(graph, vertex, {name for name, _ in steps})
            assert hit.ref_distance == distance
            assert list(zip(hit.ref_position, hit.ref_strand, strict=True)) in (
                [positions(*base) for base in bases] or [[]]
            )
            assert set(hit.ref_path) <= {"p0"}


def test_reference_columns():
    index = build(TOY + tabs("S e GGGG"))
    assert rows(report(index, "TTGTTA", "CGTTC", "GGGG", reference="re", mismatches=0)) == [
        ["TTGTTA", "d", "+", "2", "ref", "8", "+", "0", "0"],
        ["CGTTC", "c", "+", "0", "ref", "4", "+", "1", "0"],
        ["GGGG", "e", "+", "3", "*", "*", "*", "*", "0"],
    ]


def test_tracing_does_not_grow_with_the_number_of_walks():
    bubbles = [
        f"S a{i} A / S b{i} A / S j{i} C / L j{i - 1} + a{i} + 0M / L j{i - 1} + b{i} + 0M" for i in range(1, 81)
    ]
    bubbles += [f"L a{i} + j{i} + 0M / L b{i} + j{i} + 0M" for i in range(1, 81)]
    # 2^80 walks lead back to j0 and fail there. The one that succeeds is tried last.
    index = build(tabs(" / ".join(["S j0 T", *bubbles, "S z G" + "AC" * 79 + "A", "L z + j80 + 0M"])))
    assert rows(report(index, "G" + "AC" * 80, format="gaf"))[0][5] == ">z>j80"
    assert len(report(index, "T" + "AC" * 80, format="bandage").splitlines()) == 1 + 241
    with pytest.warns(NengthWarning, match="cut at 1,000"):
        assert len({row[5] for row in rows(report(index, "T" + "AC" * 80, format="gaf", all_walks=True))}) == 1000


def test_names_stay_text_in_json_and_csv():
    names = ['a"b\\', "x,y", "=1+1", "é"]
    index = build("".join(f"S\t{name}\tGATTACA\n" for name in names).encode() + b"S\t\xe8\tGATTACA\n")
    found = [json.loads(line) for line in report(index, "GATTACA", format="jsonl").splitlines()]
    assert found == [{"query": "GATTACA", "segment": name, "strand": "+", "offset": 6} for name in [*names, "è"]]
    with pytest.warns(NengthWarning, match="formula"):
        table = list(csv.reader(io.StringIO(report(index, "GATTACA", format="bandage"))))
    assert [row[0] for row in table[:5]] == ["Name", 'a"b\\', "x,y", "'=1+1", "é"]


def test_walk_lines_and_stable_sequences_give_coordinates():
    walks = build(tabs("S a ACGGT / S b CCA / L a + b - 0M / W HG1 2 chr6 100 108 >a<b"))
    assert rows(report(walks, "GTTG", format="bed")) == [["HG1#2#chr6", "103", "107", "GTTG", "0", "+"]]
    rgfa = build(
        tabs(
            "S b CCA SN:Z:c1 SO:i:5 SR:i:0 / S a ACGGT SN:Z:c1 SO:i:0 SR:i:0 / "
            "S x GTCC SN:Z:h SO:i:70 SR:i:1 / L a + b + 0M"
        )
    )
    assert [row[:3] + row[5:] for row in rows(report(rgfa, "GGAC", format="bed"))] == [
        ["c1", "3", "7", "-"],
        ["h", "70", "74", "-"],
    ]


@pytest.mark.parametrize(
    ("graph", "options", "reason"),
    [
        ("a b x\n", {"format": "gaf"}, "edge list"),
        ("a b x\n", {"format": "bed"}, "edge list"),
        ("a b x\n", {"reference": "r"}, "edge list"),
        ("a b x\n", {"iupac": True}, "for DNA"),
        ("S\ta\tACGT\n", {"format": "bed"}, "needs paths"),
        ("S\ta>b\tACGT\n", {"format": "gaf"}, "> or <"),
        (TOY, {"reference": "chr"}, "no path's name starts with 'chr'"),
        (TOY, {"reference": "ref", "format": "gaf"}, "fixed columns"),
        (TOY, {"all_walks": True}, "needs --format gaf"),
        (TOY, {"kmers": 3, "mems": 3}, "give one"),
        (TOY, {"kmers": 0}, "from 1"),
        (TOY, {"format": "bandage", "max_hits": 1}, "not for bandage"),
    ],
)
def test_a_combination_with_no_meaning_says_why(graph, options, reason):
    with pytest.raises(UsageError, match=reason):
        report(build(graph), "A", **options)


def test_max_hits_cuts_and_says_so(toy):
    done = run("locate", toy, "-s", "T", "-s", "TTGTTA", "--max-hits", "2", "-q")
    assert rows(done.stdout) == [["T", "a", "+", "3"], ["T", "a", "+", "4"], ["TTGTTA", "d", "+", "2"]]
    assert "1 query were cut at 2" in done.stderr
