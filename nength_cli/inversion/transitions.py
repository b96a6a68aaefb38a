"""The digraph back from stored rows. The state that a singleton's edge leads to is the set of the edge's heads."""

import numpy as np

from nength_cli.graph.digraph import NO_LABEL, Array, Digraph
from nength_cli.graph.sequence_graph import BASES, first_vertices
from nength_cli.index._rows import Rows
from nength_cli.index.stored import StoredIndex
from nength_cli.transform.packing import BASE_BLOCK


def bases_and_edges(index: StoredIndex, starts: Array, crossings: Array) -> tuple[Array, Array]:
    """The letters of the segments, and the crossings that the transitions hold, by tail and head vertex.

    Those are all but the ones into an ambiguity code, or along a protein's minus strand.
    """
    facts, digraph = index.description, recover_digraph(index)
    strands = 2 if facts.alphabet == "dna" else 1
    firsts = first_vertices(starts, strands)
    forward = np.repeat(np.arange(len(firsts) - 1) & 1 == 0, np.diff(firsts))
    letters = np.full(1 << 16, ord(BASES[0]), np.uint8)
    letters[: len(facts.letters)] = list(facts.letters.encode("latin-1"))

    is_first = np.zeros(digraph.vertices + 1, bool)
    is_first[firsts] = True
    leaving = is_first[digraph.tails + 1]
    recovered = np.sort(digraph.tails[leaving].astype(np.int64) << 32 | digraph.heads[leaving])
    crossings = crossings[crossings[:, 0] & 1 < strands]
    heads = firsts[crossings[:, 1]] + crossings[:, 2]
    labelled = digraph.labels[heads] != NO_LABEL
    edges = (firsts[crossings[:, 0] + 1] - 1 << 32 | heads)[labelled]
    order = np.argsort(edges)
    if not np.array_equal(edges[order], recovered):
        raise LookupError
    return letters[digraph.labels[forward]], crossings[labelled][order]


def recover_digraph(index: StoredIndex) -> Digraph:
    facts = index.description
    labels = np.full(facts.vertices, NO_LABEL, np.uint16)
    for _, label, row in _edges(index, facts.vertices, facts.vertices + 1)[::-1].tolist():
        labels[members(index, np.array([row], np.uint32))[0]] = label

    chained = np.zeros(facts.vertices, bool)
    if facts.alphabet == "dna" and facts.vertices:
        breaks = np.ascontiguousarray(np.frombuffer(index.sections["bases"], BASE_BLOCK)["breaks"])
        chained[1:] = np.unpackbits(breaks.view(np.uint8), count=facts.vertices - 1, bitorder="little") == 0
        chained &= labels != NO_LABEL

    tails, edge_labels, rows = _edges(index, 0, facts.vertices).T
    heads, sizes = members(index, np.ascontiguousarray(rows))
    tails, edge_labels = np.repeat(tails, sizes), np.repeat(edge_labels, sizes).astype(np.uint16)
    order = np.lexsort((heads, tails.astype(np.int64) << 16 | edge_labels))
    heads = heads[order].astype(np.uint32)
    return Digraph(facts.letters, labels, chained, tails, heads, edge_labels, facts.hidden_source)


def members(index: StoredIndex, rows: Array) -> tuple[Array, Array]:
    """The members of each row in turn, and how many each has."""
    sizes = np.empty(len(rows), np.int64)
    return np.frombuffer(memoryview(index.states.members(rows, sizes)), np.int64), sizes


def _edges(index: StoredIndex, start: int, stop: int) -> Array:
    assert isinstance(index.rows, Rows)
    return np.frombuffer(memoryview(index.rows.edges(start, stop, False)), np.uint32).reshape(-1, 3)
