"""The identifying cycle of the default encoding, chosen so that a state is a few arcs of it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from nength_cli.graph.digraph import Array, Digraph
from nength_cli.transform import _cycle
from nength_cli.transform.workers import Workers

_BUCKETS_AT_ONCE = 64


@dataclass
class Cycle:
    """Sorted by label, with unlabelled vertices first, and then by the position of the primary predecessor."""

    order: Array  # the vertex at each position
    positions: Array  # the position of each vertex
    parents: Array  # the primary predecessor of each vertex, or a number past the last vertex
    primary: Array  # a mask of the listed edges that come from a primary predecessor


def identifying_cycle(graph: Digraph, threads: int) -> Cycle:
    parents, primary = np.empty(graph.vertices, np.uint32), np.empty(len(graph.tails), bool)
    _cycle.choose_parents(graph, parents, primary)

    vertex_bits, radix, depth = graph.vertices.bit_length(), max(len(graph.letters) + 1, 2), 1
    while radix ** (depth + 1) <= 1 << 64 - vertex_bits:
        depth += 1
    keys = np.empty(graph.vertices, np.uint64)
    starts, bits = _cycle.first_letters(graph.labels, parents, radix, depth, vertex_bits, keys)
    with Workers(threads) as workers:
        shares = (starts[first : first + _BUCKETS_AT_ONCE + 1] for first in range(0, len(starts), _BUCKETS_AT_ONCE))
        workers.run([partial(_cycle.sort_buckets, keys, share, vertex_bits, bits) for share in shares])

    order, positions = np.empty_like(parents), np.empty_like(parents)
    refiner = _cycle.Refiner(keys, vertex_bits, order, positions)
    del keys
    refiner.refine(parents, depth)
    return Cycle(order, positions, parents, primary)
