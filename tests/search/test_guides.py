"""Guides: several PAMs, lists as people have them, sites, and hits by their errors."""

import json
import random
from collections import Counter
from itertools import product
from pathlib import Path

import naive
import pytest
import strategies
from helpers import build, build_quietly, report, rows, run, write
from hypothesis import given
from hypothesis import strategies as st

from nength_cli import NengthError, NengthWarning, UsageError
from nength_cli.search import pams
from nength_cli.search.seed import schemes

RANDOM = st.randoms(use_true_random=True)
GUIDE = "CTGAAGCTTACGGATCCGTA"
SITES = f">on\nCATAC{GUIDE}TGGCA\n>off\nCATAC{GUIDE.replace('AAG', 'ACG')}AGGTG\n>cas12\nCTTTA{GUIDE}CCCCA\n"


def strings(pattern):
    return ["".join(each) for each in product(*map(naive.IUPAC.get, pattern))]


@given(st.lists(st.text("ACGRYN", min_size=3, max_size=3), min_size=1, max_size=4))
def test_pams_become_patterns_that_do_not_overlap(given):
    found = [each for pattern in pams.disjoint(",".join(given)) for each in strings(pattern)]
    assert sorted(found) == sorted({each for pattern in given for each in strings(pattern)})


@given(strategies.sequence_graphs(), strategies.build_options(), RANDOM)
def test_several_pams_find_what_each_does(graph, options, rng):
    index, end = build_quietly(graph.gfa(), **options), rng.choice(["pam", "pam5"])
    several, errors = rng.sample(["AT", "TA", "WW", "NC", "GT"], 2), rng.randrange(3)
    for query in filter(None, strategies.queries(graph, rng, "ACGT", count=2, longest=7)):
        fewest = {}
        for pam in several:
            for hit in index.locate(query, mismatches=errors, **{end: pam}):
                place = hit.segment, hit.strand, hit.offset
                fewest[place] = min(fewest.get(place, 9), hit.mismatches)
        hits = index.locate(query, mismatches=errors, site=True, **{end: several})
        assert {(hit.segment, hit.strand, hit.offset): hit.mismatches for hit in hits} == fewest
        assert [sum(map(str.islower, hit.site)) for hit in hits] == [hit.mismatches for hit in hits]
        assert all(graph.longest(hit.site.upper())[0] == len(query) + 2 for hit in hits)
        for more in {"format": "bed"}, {"format": "gaf", "all_walks": True, "max_hits": 10**6}:
            alone = {
                tuple(row)
                for pam in several
                for row in rows(report(index, query, mismatches=errors, **more, **{end: pam}))
            }
            assert set(map(tuple, rows(report(index, query, mismatches=errors, **more, **{end: several})))) == alone
        counts = Counter(fewest.values())
        assert rows(report(index, query, mismatches=errors, summary=True, **{end: several})) == [
            [query, str(len(query) + 2), *(str(counts[each]) for each in range(errors + 1))]
        ]
        costs = [graph.distances(query, 1, **{end: pam}) for pam in several]
        for hit in index.locate(query, edits=1, site=True, **{end: several}):
            assert hit.edits == min(each.get((hit.segment, hit.strand, hit.offset), 9) for each in costs)


@pytest.mark.parametrize("seed", range(6))
def test_a_search_from_both_ends_finds_what_stored_rows_do(seed, monkeypatch):
    monkeypatch.setattr(schemes, "_FEW_SEEDS", 0)
    rng = random.Random(seed)
    graph = strategies.repetitive_graph(rng, 3000)
    computed, stored = build_quietly(graph.gfa(), compact=True), build_quietly(graph.gfa())
    queries = [query for query in strategies.queries(graph, rng, "ACGT", 60, 22) if len(query) > 11]
    for mismatches, more in (1, {}), (4, {}), (3, {"pam": "NG"}), (2, {"pam5": "TV"}), (3, {"best": True}):
        for counts in False, True:
            found = report(computed, *queries, mismatches=mismatches, counts=counts, **more)
            assert found == report(stored, *queries, mismatches=mismatches, counts=counts, **more) and rows(found)


def places(text, **options):
    index = build(SITES)
    index.report("out", reads=write("guides", text), format="bed", mismatches=2, **options)
    return [(row[0], row[1], row[3]) for row in rows(Path("out").read_text())]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"{GUIDE}NNN\n", "1"),
        (f"{GUIDE.lower()}ngg\n", "1"),
        (f"{GUIDE[:10]} {GUIDE[10:]} NNN\n", "1"),
        (f">g\n{GUIDE[:7]}--{GUIDE[7:]}\n", "g"),
        (f"/genomes/hg38\n{'N' * 21}GG\n{GUIDE}NNN 4\n", "3"),
        (f"{GUIDE}NNN 4 g\n", "g"),
        (f"id,sgRNA,gene\ng,{GUIDE},TP53\n", "g"),
        (f'"","name","seq"\n"1","g","{GUIDE}"\n', "g"),
        (f"my library\n\nname\tcontext\tspacer\ng\tAA{GUIDE}TT\t5'-{GUIDE}-3'\n", "g"),
    ],
)
def test_forms_of_a_list(text, name):
    assert places(text, pam="NGG") == [("on", "5", name), ("off", "5", name)]


@pytest.mark.parametrize("heading", ["guide", "sgRNA", "Target sequence", "#guides"])
def test_a_heading_is_no_query(heading):
    with pytest.warns(NengthWarning, match="taken for a heading"):
        assert places(f"{heading}\n{GUIDE}\n", pam="NGG") == [("on", "5", "2"), ("off", "5", "2")]


def test_a_placeholder_before_the_guide():
    assert places(f"NNNN{GUIDE}\nTTTV{GUIDE}\n", pam5="TTTV") == [("cas12", "1", "1"), ("cas12", "1", "2")]
    assert build(SITES).locate(GUIDE + "NNN", pam="NGG")[0].end == 23


@pytest.mark.parametrize(
    ("tail", "pam", "length"),
    [
        ("GV", "NG", 22),
        ("NG", "NG", 22),
        ("RGS", "NGG", 23),
        ("AGGNG", "NG", 22),
        ("AGGNNN", "NGG", 23),
        ("NGG", "NGG", 20),
    ],
)
def test_a_degenerate_guide_keeps_its_own_codes(tail, pam, length):
    """Only Ns, or the PAM as it was given, stand for it."""
    (hit,) = build(f">s\n{GUIDE[:17]}AGGTGG\n").locate(GUIDE[:17] + "A" * (len(tail) == 2) + tail, pam=pam, iupac=True)
    assert hit.end == length


def test_a_short_pam_after_a_long_degenerate_guide_is_in_doubt():
    run("build", write("s.fa", f">s\n{GUIDE}ACGTG\n"))
    result = run("locate", "s.nength", "-s", f"{GUIDE}ANG", "--iupac", "--pam", "NG", "--format", "bed")
    assert result.stdout.split("\t")[:3] == ["s", "0", "25"]
    assert "PAM" in result.stderr


@pytest.mark.parametrize(
    ("graph", "query", "options", "said"),
    [
        (SITES, GUIDE + "TGG", {"pam": "NGG"}, "there already"),
        (SITES, "NNNN" + GUIDE, {"pam": "NGG"}, "no PAM is asked for"),
        (SITES, "MKVLEQFPIW", {}, "as a protein has"),
        (">p\nMKVLEQFPIW\n", GUIDE, {}, "only the letters of DNA"),
        (">p\nMKVLEQFPIW\n", "mkvleq", {}, "with their case"),
    ],
)
def test_a_doubtful_query_gets_a_warning(graph, query, options, said):
    with pytest.warns(NengthWarning, match=said):
        assert not build(graph).locate(query, **options)


def test_what_is_ambiguous_is_refused():
    with pytest.raises(NengthError, match="columns 2 and 3 could each"):
        places(f"a,{GUIDE},{GUIDE}\n")
    with pytest.raises(NengthError, match=r"line 2.*no sequence"):
        places(f"a,{GUIDE}\nb,NA\n")
    for options in (
        {"pam": ["NGG", "NNGRRT"]},
        {"summary": True, "edits": "5%"},
        {"vg": True},
        {"site": True, "format": "bed"},
    ):
        with pytest.raises(UsageError):
            report(build(SITES), GUIDE, **options)


def test_the_flags():
    build(SITES, "s.nength")
    search = ["s.nength", "-s", GUIDE, "--pam", "TGG", "--pam", "AGG", "--mismatches", "1"]
    found = run("locate", *search, "--site", "--carriers").stdout.splitlines()
    assert found[0].endswith("haplotypes\tsite") and found[2].endswith("1\toff\tCTGAcGCTTACGGATCCGTAAGG")
    assert json.loads(run("locate", *search, "--site", "--carriers", "--format", "jsonl").stdout.split()[0])["site"]
    assert json.loads(run("query", *search, "--summary", "--format", "jsonl").stdout)["hits1"] == 1
    assert run("locate", *search, "--format", "gaf", "--vg").stdout.endswith("cs:Z::4*CA:18\n")
    assert "give --pam" in run("locate", "s.nength", "-s", GUIDE + "NNN", "--mismatches", "3").stderr


def test_a_series_keeps_its_names():
    class Series(list):
        def items(self):
            return zip(self.names, self, strict=True)

    series = Series([GUIDE])
    for series.names, name in (["g"], "g"), ([0], GUIDE):
        assert set(build(SITES).table(sequences=series)["query"]) == {name}
