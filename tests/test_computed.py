"""Computed rows answer as stored rows do, and their build is bounded."""

import io
import random

import naive
import pytest
import strategies
from helpers import build_quietly, inverted, report, tabs, write
from hypothesis import given
from hypothesis import strategies as st

RANDOM = st.randoms(use_true_random=True)
REPORTS = [{}, {"counts": True}, {"format": "gaf"}, {"format": "bed"}, {"format": "bandage"}, {"reference": "p0"}]


def check_alike(text, options, queries, modes, reports=REPORTS):
    stored, computed = build_quietly(text), build_quietly(text, **options)
    assert (stored.info()["rows"], computed.info()["rows"]) == ("stored", "computed")
    assert stored.info()["edges"] == computed.info()["edges"]
    write("reads", "".join(f">{i}\n{query}\n" for i, query in enumerate(queries)))
    for mode in modes:
        for each in reports:
            assert report(computed, reads="reads", **mode, **each) == report(stored, reads="reads", **mode, **each)
        for query in queries[:4]:
            assert computed.locate(query, **mode) == stored.locate(query, **mode)
        if "prefix" not in mode:
            kept = io.BytesIO(), io.BytesIO()
            assert stored.filter("reads", kept[0], **mode) == computed.filter("reads", kept[1], **mode)
            assert kept[0].getvalue() == kept[1].getvalue()
    assert inverted(computed) == inverted(stored)


@given(strategies.sequence_graphs(), strategies.computed_options(), strategies.modes(), RANDOM)
def test_small_graphs(graph, options, mode, rng):
    queries = strategies.queries(graph, rng, "ACGTNR", count=12, longest=rng.choice([12, 60]))
    check_alike(graph.gfa(), options, queries, [{}, mode])


def repetitive_graph(rng, size):
    """Copies of a few repeats, with satellites, runs of one base and of N, variants, and links to anywhere."""
    repeats = ["".join(rng.choices("ACGT", k=length)) for length in (1, 2, 37, 90)]
    genome = ""
    while len(genome) < size:
        copy = rng.choice(repeats) * rng.choice([1, 1, 30]) + "".join(rng.choices("ACGT", k=rng.choice([0, 50])))
        genome += "".join(rng.choice("ACGTN") if rng.random() < 0.004 else base for base in copy)
    cuts = sorted({0, len(genome), *rng.sample(range(len(genome)), size // rng.choice([30, 1000]))})
    segments = {f"s{i}": genome[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)}
    names, links = list(segments), []
    for i in range(len(names) - 1):
        links.append((names[i], "+", names[i + 1], "+", 0))
        if rng.random() < 0.4 and i + 2 < len(names):
            segments[f"v{i}"] = "".join(rng.choices("ACGT", k=rng.choice([1, 1, 3, 20])))
            links += [(names[i], "+", f"v{i}", "+", 0), (f"v{i}", "+", names[i + rng.choice([1, 2])], "+", 0)]
        if rng.random() < 0.05:
            links.append((names[i], "+", rng.choice(names), rng.choice("+-"), 0))
    return naive.SequenceGraph(segments, links, {"p0": [(name, "+") for name in names]})


@pytest.mark.parametrize("seed", range(8))
def test_repeats(seed):
    rng = random.Random(seed)
    graph = repetitive_graph(rng, 45_000 if seed == 0 else 5000)
    tuning = strategies.Tuning(40 * (seed % 2), seed % 7, rng.choice([300, 1 << 15]), (rng.choice([6, 2048]), 0))
    queries = strategies.queries(graph, rng, "ACGTN", count=300, longest=120)
    options = {"compact": True, "tuning": tuning, "threads": 1 + seed % 2}
    check_alike(graph.gfa(), options, queries, [{}, {"prefix": True}, {"mems": 14}, {"kmers": 25}], [{"counts": True}])
    check_alike(graph.gfa(), options, queries[:20], [{}, {"mismatches": 2, "iupac": True}], REPORTS[:4])


def test_a_tangle_of_every_string():
    links = [f"L {a} + {b} + 0M" for a in "ACGT" for b in "ACGT"]
    text = tabs(" / ".join([*(f"S {base} {base}" for base in "ACGT"), *links]))
    queries = ["".join(random.Random(size).choices("ACGT", k=size)) for size in (1, 5, 11, 12, 13, 3000)]
    options = {"compact": True, "tuning": strategies.Tuning(depth=12)}
    check_alike(text, options, queries, [{}, {"mismatches": 1}], REPORTS[:2])
