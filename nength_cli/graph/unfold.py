"""A sequence graph as a digraph: a vertex for each base and strand, meaning "this base was just read"."""

import numpy as np

from nength_cli.graph.digraph import NO_LABEL, Array, Digraph, check_size, ranges
from nength_cli.graph.links import Crossings
from nength_cli.graph.sequence_graph import BASES, SequenceGraph
from nength_cli.graph.texts import count_bytes

_BASES_AT_ONCE = 1 << 18


def unfold(graph: SequenceGraph, crossings: Crossings) -> Digraph:
    """N and the other ambiguity codes get no label and no edge in, so nothing matches them."""
    firsts = graph.first_vertices
    check_size(int(firsts[-1]), len(crossings.table.rows))
    letters, labels = _label_bases(graph) if graph.strands == 2 else _label_residues(graph)

    chained = labels != NO_LABEL
    unlabelled_before = np.zeros_like(chained)
    np.logical_not(chained[:-1], out=unlabelled_before[1:])
    chained[firsts[firsts < len(labels)]] = False
    after_gaps = np.flatnonzero(chained & unlabelled_before)
    chained[after_gaps] = False

    tails, heads = _crossing_edges(graph, crossings)
    tails, heads = np.concatenate([tails, after_gaps - 1]), np.concatenate([heads, after_gaps])
    labelled = labels[heads] != NO_LABEL
    tails, heads = tails[labelled], heads[labelled]
    order = np.lexsort((heads, tails << 16 | labels[heads]))
    tails, heads = tails[order].astype(np.uint32), heads[order].astype(np.uint32)
    return Digraph(letters, labels, chained, tails, heads, labels[heads], hidden_source=True)


def _crossing_edges(graph: SequenceGraph, crossings: Crossings) -> tuple[Array, Array]:
    tails, heads, entries = crossings.table.columns()
    real, firsts = tails & 1 < graph.strands, graph.first_vertices
    return firsts[tails[real] + 1] - 1, firsts[heads[real]] + entries[real]


def _label_bases(graph: SequenceGraph) -> tuple[str, Array]:
    forward = np.full(256, NO_LABEL, np.uint16)
    for base in b"ACGTUacgtu":
        forward[base] = base >> 1 & 3
    reverse = np.where(forward == NO_LABEL, forward, forward ^ 2)
    labels = np.empty(2 * len(graph.text), np.uint16)
    starts = graph.starts
    for start in range(0, len(graph.text), _BASES_AT_ONCE):
        text = graph.text[start : start + _BASES_AT_ONCE]
        first, last = np.searchsorted(starts, [start, start + len(text) - 1], "right") - 1
        lows, highs = starts[first : last + 1], starts[first + 1 : last + 2]
        froms = np.maximum(lows, start)
        sizes = np.minimum(highs, start + len(text)) - froms
        labels[ranges(lows + froms, sizes)] = forward[text]
        labels[-ranges(froms - lows - 2 * highs + 1, sizes)] = reverse[text]
    return BASES, labels


def _label_residues(graph: SequenceGraph) -> tuple[str, Array]:
    counts = count_bytes(graph.text)
    ranking = np.argsort(-counts, kind="stable")
    letters = "".join(map(chr, ranking[: np.count_nonzero(counts)].tolist()))
    return letters, np.argsort(ranking).astype(np.uint16)[graph.text]
