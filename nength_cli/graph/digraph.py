"""The labelled digraph that the transform works on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nength_cli import limits
from nength_cli.errors import NengthError

Array = NDArray[Any]

NO_LABEL = 0xFFFF


@dataclass
class Digraph:
    """Edges come in two kinds, so that a run of bases costs three bytes a vertex.

    A chained vertex v has the edge v - 1 -> v, labelled labels[v], and v - 1 has no other edge out.
    Every other edge is listed, once, sorted by tail, label and head.
    """

    letters: str  # label i is letters[i]
    labels: Array  # uint16: the label of one edge into each vertex, or NO_LABEL if there is none
    chained: Array  # bool
    tails: Array  # uint32
    heads: Array  # uint32
    edge_labels: Array  # uint16
    hidden_source: bool  # whether an unreported vertex has an edge to each labelled vertex that needs one

    @property
    def vertices(self) -> int:
        return len(self.labels)


def as_array(buffer: Any, kind: Any) -> Array:
    """A view, with no copy."""
    return np.frombuffer(buffer, kind)


def run_starts(*columns: Array) -> Array:
    """A mask of the rows that differ from the row before them."""
    starts = np.zeros(len(columns[0]), bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def offsets(sizes: Array) -> Array:
    """Where each piece starts when the pieces are laid end to end, and then where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def ranges(starts: Array, sizes: Array) -> Array:
    """starts[0], starts[0] + 1, ... for sizes[0] numbers, then the same for each later pair."""
    ends = offsets(sizes)
    numbers: Array = np.repeat(starts - ends[:-1], sizes) + np.arange(ends[-1])
    return numbers


def check_size(vertices: int, edges: int = 0) -> None:
    for count, limit, noun in (vertices, limits.VERTICES, "vertices"), (edges, limits.EDGES, "edges"):
        if count > limit:
            raise NengthError(
                f"the graph has more than {limit:,} {noun}, the limit of stored rows; "
                "use --rows computed, or divide it with `nength split`"
            )
