"""Indexes that released versions wrote open whole, and answer as a new index of the same graph does."""

import itertools
import re
from collections import Counter
from pathlib import Path

import pytest
from helpers import build_quietly, inverted, report, run

import nength_cli

FIXTURES = Path(__file__).parents[1] / "fixtures"
INDEXES = sorted([*FIXTURES.glob("*/*.nength"), *FIXTURES.glob("*/*.shards")])


def test_no_fixture_has_gone():
    assert Counter(path.parent.name for path in INDEXES) == {"format-1": 9, "format-2": 11}


@pytest.mark.parametrize("path", INDEXES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_old_index_opens_whole(path):
    stem = path.name.partition(".")[0]
    (graph,) = [*path.parent.glob(f"{stem}.gfa"), *path.parent.glob(f"{stem}.tsv")]
    old, new = nength_cli.open_index(path), build_quietly(graph.read_bytes())
    old.verify()
    assert inverted(old) == graph.read_text(encoding="utf-8")

    letters = old.info()["letters"]
    queries = ["".join(word) for size in (1, 2, 3, 5) for word in itertools.product(letters[:4], repeat=size)]
    queries += [line.split("\t")[2] for line in graph.read_text(encoding="utf-8").splitlines() if line[0] == "S"]
    reports = [{}, {"counts": True}, {"mems": 3, "mismatches": 1, "counts": True}]
    if graph.suffix == ".gfa":
        reports += [{"format": "gaf"}, {"format": "bed"}, {"reference": "p"}, {"format": "matrix", "mismatches": 1}]
    reports += [{"edits": 1, "best": True}]
    for options in reports:
        # An index keeps the coordinates that it was built with, and format 1 gave a jump no length.
        found, wanted = (re.sub(r"(?m)^jump\t\d+\t\d+", "", report(each, *queries, **options)) for each in (old, new))
        assert found == wanted
        assert report(old, *queries, **options).count("\n") > 1


def test_released_partial_results_merge_alone_and_with_new_ones():
    search = ["locate", "-s", "GATTAC", "-s", "ACGTACG", "-s", "TTTAGGC", "--edits", "2", "--best", "--carriers"]
    search += ["--max-hits", "5", "--paths", "*"]
    shards, old = FIXTURES / "format-2/dna.shards", sorted((FIXTURES / "partials-2").iterdir())
    wanted = run(*search, shards).stdout
    run(*search, shards / old[0].with_suffix(".nength").name, "--partial", "-o", "new.part")
    assert run("merge", *old).stdout == run("merge", "new.part", *old[1:]).stdout == wanted
    assert wanted.count("\n") > 3
