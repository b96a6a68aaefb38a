"""Generalized de Bruijn sequences, which label the identifying cycle."""

import numpy as np

from nength_cli.graph.digraph import Array
from nength_cli.paper._de_bruijn import Subgraph


def de_bruijn(length: int, radix: int) -> Array:
    """A circular sequence with min(radix ** z, length) distinct substrings of each length z.

    It takes linear time, as each shorter sequence that it builds on is at most half as long.
    """
    if not 2 <= radix <= 256:
        raise ValueError("the alphabet must have 2 to 256 letters")
    if length <= radix:
        return np.arange(length, dtype=np.uint8)
    order = 1
    while radix ** (order + 1) < length:
        order += 1
    vertices = radix**order
    shifts = (length - 1) // vertices
    shorter = de_bruijn(length - shifts * vertices, radix)
    subgraph = Subgraph(radix, vertices, shifts)
    subgraph.add_edges(shorter, order)
    subgraph.join_components()
    sequence = np.empty(length, np.uint8)
    subgraph.spell_circuit(sequence)
    return sequence
