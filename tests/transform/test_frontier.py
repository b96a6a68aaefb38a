"""A build always finishes, and its answers stay exact."""

import random
from itertools import pairwise, product

import naive
import pytest
from helpers import build, build_quietly, ends

from nength_cli import NengthWarning
from nength_cli.transform._table import StateTable


def test_a_powerset_of_2_to_the_60_states():
    edges = [("0", "0", "A"), ("0", "0", "C"), ("0", "1", "A")]
    edges += [(str(i), str(i + 1), label) for i in range(1, 61) for label in "AC"]
    with pytest.warns(NengthWarning, match="on the frontier"):
        index = build("".join(" ".join(edge) + "\n" for edge in edges))
    assert index.info()["spanners"] < 300_000
    graph, rng = naive.Digraph([str(i) for i in range(62)], edges), random.Random(1)
    for length in range(1, 200, 3):
        query = "".join(rng.choices("AC", k=length))
        assert [hit.vertex for hit in index.locate(query)] == [vertex for vertex, _ in graph.spans(query)[0][2]]


def test_a_long_tandem_repeat_stays_linear():
    index = build(f"S\tat\t{'AT' * 200_000}\n")
    assert index.info()["frontier"] == 0 and index.info()["bytes"] < 20 * 800_000
    assert index.query("AT" * 1000).hits == 2 * (200_000 - 999)
    assert ends(index, "TA" * 199_999 + "T") == ["at+399999", "at-399999"]


def test_a_tangle_does_not_starve_the_rest_of_the_graph():
    rng = random.Random(2)
    plain = "".join(f"p{i} p{i + 1} {rng.choice('GT')}\n" for i in range(5000))
    plain += "".join(f"q{i} q{i + 1} {'GT'[i % 7 == 0]}\n" for i in range(300))
    tangle = "0 0 A\n0 0 C\n0 1 A\n" + "".join(f"{i} {i + 1} {label}\n" for i in range(1, 61) for label in "AC")

    def edges_on_g_and_t(index):
        stored = index._indexes[0]
        labels = memoryview(stored.rows.edges(0, stored.description.rows, True)).cast("I")[1::3]
        return sum(stored.description.letters[label] in "GT" for label in labels)

    assert edges_on_g_and_t(build_quietly(plain + tangle, max_states=40_000)) == edges_on_g_and_t(build(plain))


@pytest.mark.parametrize("options", [{}, {"max_states": 1500}])
def test_a_tangle_of_dna_whose_states_come_out_of_turn(options):
    layers = [["a", "c"], ["mark"], *([f"a{i}", f"c{i}"] for i in range(11))]
    segments = {name: "C" if name[0] == "c" else "A" for layer in layers for name in layer}
    pairs = [pair for tails, heads in pairwise([layers[0], *layers]) for pair in product(tails, heads)]
    rng = random.Random(3)
    segments["plain"] = "".join(rng.choices("ACGT", k=300))
    graph = naive.SequenceGraph(segments, [(tail, "+", head, "+", 0) for tail, head in pairs])
    index = build_quietly(graph.gfa(), **options)
    index.verify()
    assert index.info()["spanners"] >= 1500 and bool(index.info()["frontier"]) == bool(options)
    for length in [*range(1, 40)] * 4:
        query = "".join(rng.choices(rng.choice(["AC", "AC", "GT"]), k=length))
        assert ends(index, query) == ["{}{}{}".format(*vertex) for vertex, _ in graph.spans(query)[0][2]]


def test_the_budget_counts_no_hash_table_once_it_is_freed():
    table = StateTable(100, 50, True)
    table.forget_slots()
    assert table.bytes == len(table.records) + len(table.samples)
