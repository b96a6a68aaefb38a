"""Every mode, on both encodings and at any budget, equals a search with no index."""

import naive
import strategies
from helpers import build_quietly, inverted, report, rows
from hypothesis import given
from hypothesis import strategies as st

RANDOM = st.randoms(use_true_random=True)


def check_tables(index, graph, queries, mode, columns):
    counts, located = [], []
    spanned = bool(mode.keys() & {"prefix", "kmers", "mems"})
    for query in queries:
        for start, end, hits in graph.spans(query, **mode):
            matched = graph.longest(query, mode.get("mismatches", 0), mode.get("iupac", False))[0]
            counts.append([query, *((start, end) if spanned else (len(query), matched)), len(hits)])
            located += [
                [query, *[start, end] * spanned, *columns(vertex), *[cost] * ("mismatches" in mode)]
                for vertex, cost in hits
            ]
    assert rows(report(index, *queries, counts=True, **mode)) == [list(map(str, row)) for row in counts]
    assert rows(report(index, *queries, **mode)) == [list(map(str, row)) for row in located]


@given(strategies.edge_lists(), strategies.build_options(), strategies.modes(iupac=False), RANDOM)
def test_digraphs(drawn, options, mode, rng):
    names, edges, letters = drawn
    text, graph = strategies.edge_list_text(names, edges), naive.Digraph(names, edges)
    index = build_quietly(text, **options)
    queries = strategies.queries(graph, rng, letters + "z")
    for each in {}, mode:
        check_tables(index, graph, queries, each, lambda vertex: [vertex])
    assert inverted(index) == text


@given(strategies.sequence_graphs(), strategies.build_options(), strategies.modes(), RANDOM)
def test_bidirected_graphs_with_overlaps(graph, options, mode, rng):
    index = build_quietly(graph.gfa(), **options)
    check_tables(index, graph, strategies.queries(graph, rng, "ACGTN", longest=200), {}, list)
    check_tables(index, graph, strategies.queries(graph, rng, "ACGTNRYB", count=4, longest=16), mode, list)
    assert inverted(index) == graph.gfa()


@given(strategies.sequence_graphs(protein=True), strategies.build_options(), strategies.modes(iupac=False), RANDOM)
def test_protein_graphs(graph, options, mode, rng):
    index = build_quietly(graph.gfa(), alphabet="protein", **options)
    check_tables(index, graph, strategies.queries(graph, rng, "EFAaN", count=4, longest=16), mode, list)
    assert inverted(index) == graph.gfa()
