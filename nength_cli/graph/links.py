"""Which links can be walked, and where each one lands."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.graph import _links
from nength_cli.graph.digraph import Array, as_array, offsets, ranges, run_starts
from nength_cli.graph.sequence_graph import SequenceGraph
from nength_cli.iupac import COMPLEMENTS

_BYTES_TO_PASS_THROUGH = 160  # for each arrival, in a graph with empty or wholly overlapped segments
_FORWARD = bytes(range(256)).upper().replace(b"U", b"T")

# What each byte is compared as, on the plus strand and then on the minus strand.
LETTERS = {"dna": _FORWARD + _FORWARD.translate(COMPLEMENTS), "protein": bytes(range(256)) * 2}


@dataclass
class Arrivals:
    """What leads into each side, in order of tail and overlap."""

    starts: Array  # uint32: for each side, into `rows`
    rows: Array  # uint64: tail << 32 | overlap

    @classmethod
    def sorted_from(cls, tails: Array, heads: Array, overlaps: Array, sides: int) -> "Arrivals":
        rows = tails.astype(np.uint64) << np.uint64(32) | overlaps.astype(np.uint64)
        return cls(offsets(np.bincount(heads, minlength=sides)).astype(np.uint32), rows[np.lexsort((rows, heads))])

    @property
    def tails(self) -> Array:
        return self.rows.view(np.uint32)[1::2]

    @property
    def overlaps(self) -> Array:
        return self.rows.view(np.uint32)[::2]

    def columns(self) -> tuple[Array, Array, Array]:
        """Tails, heads and overlaps, in 64 bits."""
        heads = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        return self.tails.astype(np.int64), heads, self.overlaps.astype(np.int64)


@dataclass
class Crossings:
    """The steps from the last base of one side to a base of another. The overlap is the offset of that base."""

    table: Arrivals
    via_starts: Array  # into `via`, unless that is empty
    via: Array  # the sides passed through on the way, which add no base
    symmetric: bool  # whether each has its reverse twin


def is_exact(graph: SequenceGraph, links: Array) -> Array:
    """A mask of the links whose two sides spell the same overlap."""
    exact = np.empty(len(links), bool)
    _links.mark_exact(graph.text, graph.starts, links, LETTERS[graph.alphabet], graph.strands == 2, exact)
    return exact


def sort_out(graph: SequenceGraph) -> tuple[Array, Array, Arrivals]:
    """Masks of the links that repeat no earlier one or its twin, and of the exact ones, and a table of the latter."""
    links = graph.links
    if 2 * (len(links) + len(graph.implied_links)) > limits.CROSSINGS:
        raise NengthError(f"the graph has more than {limits.CROSSINGS // 2:,} links; divide it with `nength split`")
    distinct, exact, stated = np.ones(len(links), bool), is_exact(graph, links), links[:, 2] >= 0
    table = _arrivals(graph, links, stated)
    _links.mark_distinct(table, links, distinct)
    if len(graph.implied_links) or not np.array_equal(exact, stated):
        del table
        links = np.concatenate([links, graph.implied_links]) if len(graph.implied_links) else links
        table = _arrivals(graph, links, np.append(exact, is_exact(graph, graph.implied_links)))
    return distinct, exact, table


def _arrivals(graph: SequenceGraph, links: Array, chosen: Array) -> Arrivals:
    starts, rows = _links.arrivals(links, chosen, 2 * len(graph.names))
    return Arrivals(as_array(starts, np.uint32), as_array(rows, np.uint64))


def crossings(graph: SequenceGraph, exact: Arrivals, check_memory: Callable[[int], object] = int) -> Crossings:
    if _links.all_land(exact, graph.starts):
        return Crossings(exact, np.empty(0, np.int64), np.empty(0, np.int64), symmetric=True)
    check_memory(_BYTES_TO_PASS_THROUGH * len(exact.rows))
    tails, heads, entries = exact.columns()
    lengths = graph.side_lengths
    lands, leaves = entries < lengths[heads], lengths[tails] > 0
    passed, vias = _pass_through(tails, heads, entries, lands, leaves)
    direct = lands & leaves
    tails, heads, entries = (
        np.concatenate([column[direct], more]) for column, more in zip((tails, heads, entries), passed.T, strict=True)
    )
    via_sizes = np.zeros(len(tails), np.int64)
    via_sizes[len(tails) - len(vias) :] = [len(via) for via in vias]
    via = np.array([side for sides in vias for side in sides], np.int64)

    order = np.lexsort((entries, heads << 32 | tails))
    order = order[run_starts(heads[order], tails[order], entries[order])]
    via = via[ranges(offsets(via_sizes)[order], via_sizes[order])]
    table = Arrivals.sorted_from(tails[order], heads[order], entries[order], len(lengths))
    return Crossings(table, offsets(via_sizes[order]), via, symmetric=False)


def _pass_through(
    tails: Array, heads: Array, entries: Array, lands: Array, leaves: Array
) -> tuple[Array, list[list[int]]]:
    """Follows each link that overlaps the whole of its head, or whose head is empty, until it lands."""
    onward: dict[int, list[tuple[int, int, bool]]] = defaultdict(list)
    needed = np.isin(tails, heads[~lands]) | ~lands
    for tail, *link in zip(*(column[needed].tolist() for column in (tails, heads, entries, lands)), strict=True):
        onward[tail].append((link[0], link[1], link[2]))
    for links in onward.values():
        links.sort()
    found, vias = [], []
    allowed = limits.PASSES + limits.PASSES_PER_LINK * len(tails)
    for tail in np.unique(tails[leaves & ~lands]).tolist():
        before = {head: -1 for head, _, landed in onward[tail] if not landed}
        queue = list(before)
        for side in queue:
            for head, entry, landed in onward.get(side, ()):
                allowed -= 1
                if landed:
                    via = [side]
                    while before[via[-1]] >= 0:
                        via.append(before[via[-1]])
                    found.append((tail, head, entry))
                    vias.append(via[::-1])
                    allowed -= len(via)
                elif head not in before:
                    before[head] = side
                    queue.append(head)
            if allowed < 0:
                raise NengthError(
                    "too many walks pass through empty or wholly overlapped segments; "
                    "remove those segments, or join their neighbours directly"
                )
    return np.array(found, np.int64).reshape(-1, 3), vias
