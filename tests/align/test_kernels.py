"""Each aligner alone, beside a plain table."""

from itertools import accumulate, pairwise

import naive
import strategies
from helpers import build_quietly
from hypothesis import given
from hypothesis import strategies as st

from nength_cli.search.matching import Matching

RANDOM = st.randoms(use_true_random=True)


def column(rng, rows):
    return list(accumulate(rng.choices([-1, 0, 1], k=rows), initial=rng.randint(60, 70)))


@given(RANDOM, st.integers(1, 56))
def test_a_column_as_two_words(probes, rng, rows):
    one, other, equal, top = column(rng, rows), column(rng, rows), rng.getrandbits(rows), rng.randint(55, 75)
    wanted = [min(top, one[0] + 1)]
    for i in range(rows):
        wanted.append(min(one[i] + (not equal >> i & 1), one[i + 1] + 1, wanted[i] + 1))
    assert probes.take_base(one, equal, top) == wanted
    assert probes.least_of(one, other) == list(map(min, one, other))
    assert probes.is_within(one, min(one)) and not probes.is_within(one, min(one) - 1)


def probe(probes, index, query, **options):
    (stored,) = index._indexes
    return probes.Probe(stored.two_way_segments, Matching(**options).letters(stored.description), query.encode())


@given(RANDOM, st.booleans())
def test_hamming_by_words(probes, rng, compact):
    text, query = "".join(rng.choices("ACGT", k=200)), "".join(rng.choices("ACGTRN", k=rng.randint(1, 150)))
    index, at = build_quietly(f">a\n{text}\n", compact=compact), rng.randrange(50)
    for first, strand in (0, text), (200, naive.reverse_complement(text)):
        wanted = naive.distance(strand[at : at + len(query)], query, True)
        assert probe(probes, index, query, iupac=True).hamming(first + at) == wanted


@given(RANDOM)
def test_against_a_plain_text(probes, rng):
    letters, budget = rng.choice(["AC", "ACGT"]), rng.choice([2, 10, 70])
    text = "".join(rng.choices(letters, k=rng.randint(1, 160)))
    query = "".join(rng.choice([base] * 12 + ["", "A", base + "C"]) for base in text[rng.randrange(len(text)) :]) + "A"
    count, ends = rng.randint(1, len(text)), naive.alignments(text, query)
    found = probe(probes, build_quietly(">a\nA\n"), query).linear(bytes(map("ACTG".index, text)), count, budget)
    for end, outcome in enumerate(found, len(text) - count + 1):
        assert min(outcome["cost"], budget + 1) == min(ends[end][0], budget + 1)
        assert outcome["span"] in (0, end - ends[end][1])
    assert any(outcome["span"] for outcome in found) == any(outcome["cost"] <= budget for outcome in found)


def from_start(graph, start, query, budget):
    """The distances of the walks that begin with `start`, by the numbers of their last vertices."""
    edges = [(tail, label, head) for tail, out in graph.out.items() if tail for label, head in out]
    edges += [(None, label, head) for label, head in graph.out[None] if head == start]
    costs = {None: 0}
    for letter in [*query, None]:
        while deleted := {h: costs[t] + 1 for t, _, h in edges if costs.get(t, 999) + 1 < costs.get(h, 999)}:
            costs |= deleted
        if letter:
            last, costs = costs, {vertex: cost + 1 for vertex, cost in costs.items()}
            for tail, label, head in edges:
                costs[head] = min(costs.get(head, 999), last.get(tail, 999) + (label != letter))
    return {graph.rank[vertex]: cost for vertex, cost in costs.items() if vertex and cost <= budget}


@given(strategies.sequence_graphs(most=5), st.booleans(), st.integers(1, 6), RANDOM)
def test_over_walks(probes, graph, compact, budget, rng):
    (query,) = strategies.queries(graph, rng, "ACGT", 1, 20)
    if not query:
        return
    kernels, vertices = probe(probes, build_quietly(graph.gfa(), compact=compact), query), list(graph.rank)
    start = rng.choice(vertices)
    wanted = from_start(graph, start, query, budget)
    assert kernels.sliced(graph.rank[start], budget, rng.choice([1, 3, 56])) == wanted
    assert kernels.banded(graph.rank[start], budget) in (None, wanted)
    matched, mismatched = graph.longest(query, budget)
    for indels, costs in (True, graph.distances(query, budget)), (False, mismatched if matched == len(query) else {}):
        for end, cost in list(costs.items())[:5]:
            numbers, operations = kernels.alignment(graph.rank[end], cost, indels)
            walk = [vertices[number] for number in numbers]
            assert walk[-1] == end and all(b in {head for _, head in graph.out[a]} for a, b in pairwise(walk))
            bases, letters = (graph.text[vertex[:2]][vertex[2]] for vertex in walk), iter(query)
            columns = [
                (next(bases) if each != "I" else "", next(letters) if each != "D" else "") for each in operations
            ]
            assert [base == letter for base, letter in columns] == [each == "=" for each in operations]
            assert (len(operations) - operations.count("="), next(bases, None), next(letters, None)) == (
                cost,
                None,
                None,
            )
