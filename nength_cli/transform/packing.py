"""The transitions, as sections of the index."""

from typing import Any

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.graph.digraph import NO_LABEL, Array, Digraph, offsets
from nength_cli.index._rows import Rows
from nength_cli.index.layout import Description
from nength_cli.native._numbers import pack_numbers
from nength_cli.transform._packing import jump_table
from nength_cli.transform._state_rows import BaseRows, LetterRows
from nength_cli.transform.powerset import SingletonEdges

# BaseBlock in index/layout.pxd
BASE_BLOCK = np.dtype([("low", "<u8"), ("high", "<u8"), ("breaks", "<u8"), ("before", "<u4"), ("segment", "<u4")])


def jump_depth(vertices: int, compact: bool) -> int:
    """Deep enough to skip most spanners, and shallow enough that few of its strings are absent or unique."""
    return max(0, min(14, ((vertices // (64 if compact else 2)).bit_length() - 1) // 2))


def dna_singletons(graph: Digraph, edges: SingletonEdges, starts: Array) -> dict[str, Any]:
    blocks = np.zeros(graph.vertices // 64 + 1, BASE_BLOCK)
    labelled = graph.labels != NO_LABEL
    following = np.roll(graph.labels.astype(np.uint8) * labelled, -1)
    blocks["low"], blocks["high"] = _words(following & 1), _words(following >> 1)
    del following

    # Inside a run of N no query stands, so only the run's last vertex needs a row.
    breaks = ~np.roll(graph.chained, -1)
    breaks[:-1] &= labelled[:-1] | labelled[1:]
    breaks[edges.tails] = True
    blocks["breaks"] = _words(breaks)
    blocks["before"] = offsets(np.bitwise_count(blocks["breaks"]))[:-1]
    blocks["segment"] = np.searchsorted(starts, np.arange(len(blocks)) * 32, "right") - 1

    branching = np.flatnonzero(breaks)
    del breaks, labelled
    branches = np.zeros((len(branching), 4), np.uint32)
    branches[np.searchsorted(branching, edges.tails), edges.labels] = edges.targets + 1
    return {"bases": blocks.view(np.uint8), "branches": branches.ravel().view(np.uint8)}


def dna_sections(singletons: dict[str, Any], rows: BaseRows, facts: Description) -> dict[str, Any]:
    groups, targets = rows.finish(facts.spanners + 1, facts.pointer_bits)
    sections: dict[str, Any] = singletons | {"spanner_groups": groups, "targets": targets, "jumps": bytes(8)}
    return sections | {"jumps": jump_table(Rows(sections, facts._replace(jump_depth=0)), facts.jump_depth)}


def _words(bits: Array) -> Array:
    words = np.zeros(len(bits) // 64 + 1, np.uint64)
    packed = np.packbits(bits, bitorder="little")
    words.view(np.uint8)[: len(packed)] = packed
    return words


def letter_singletons(graph: Digraph, edges: SingletonEdges) -> dict[str, Any]:
    chained = np.flatnonzero(graph.chained).astype(np.uint32)
    tails = np.concatenate([chained - 1, edges.tails])
    by_tail = np.argsort(tails, kind="stable")
    return {
        "degrees": np.bincount(tails, minlength=graph.vertices).astype(np.uint16),
        "labels": np.concatenate([graph.labels[chained], edges.labels])[by_tail],
        "pointers": np.concatenate([chained, edges.targets])[by_tail] + 1,
    }


def letter_sections(singletons: dict[str, Any], rows: LetterRows, facts: Description) -> dict[str, Any]:
    degrees, labels, pointers = (
        np.concatenate([first, np.frombuffer(memoryview(rest), first.dtype)])
        for first, rest in zip(singletons.values(), rows.finish(facts.spanners + 1), strict=True)
    )
    if len(pointers) >= 2**32:
        raise NengthError("the rows have more than 2^32 pointers; lower --max-states")
    starts = offsets(degrees).astype(np.uint32)
    return {"row_starts": starts, "row_labels": labels, "targets": pack_numbers(pointers, facts.pointer_bits)}
