"""The fragments of a haplotype. Their number in a W line or a GBZ is mostly a start, and sometimes only a count."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nength_cli.errors import counted, shown, warn
from nength_cli.graph.digraph import Array, offsets
from nength_cli.graph.sequence_graph import Path, SequenceGraph


def name_counted_fragments(walks: Sequence[tuple[Path, int | None]], graph: SequenceGraph, source: str) -> None:
    """Takes each with its length, if that is stated. Where two of a name would put different steps at one
    coordinate, the numbers cannot be starts: each fragment is then NAME#NUMBER, as vg lists it, and counts from 0."""
    namesakes = defaultdict(list)
    for path, length in () if graph.links[:, 2].any() else walks:  # the tools that count make graphs with no overlaps
        namesakes[path.name].append((path, length))
    renamed = []
    for name, group in namesakes.items():
        group.sort(key=lambda each: each[0].start)
        if any(_collide(one, length, other, graph.starts) for (one, length), (other, _) in pairwise(group)):
            are_distinct = len({path.start for path, _ in group}) == len(group)
            for number, (path, _) in enumerate(group):
                path.name, path.start = b"%b#%d" % (name, path.start if are_distinct else number), 0
            renamed.append(group[-1][0].name)
    if renamed:
        warn(
            f"{source}: the fragments of {counted(len(renamed), 'sequence')} overlap, so their numbers are counts and "
            f"not starts; each gets a name of its own, such as {shown(renamed[0])}, and coordinates from 0"
        )


def _collide(one: Path, length: int | None, other: Path, starts: Array) -> bool:
    """Fragments that overlap by less than half are left, since their segments may only overlap at the ends."""
    gap = other.start - one.start
    if length is not None and 2 * gap >= length > 1:
        return False
    sides, following = one.sides(), other.sides()
    places = offsets(starts[(sides >> 1) + 1] - starts[sides >> 1])
    if (length is None and 2 * gap >= places[-1] > 1) or gap >= places[-1]:
        return False
    at = int(np.searchsorted(places, gap))
    shared = min(len(sides) - at, len(following))
    return bool(places[at] != gap or (sides[at : at + shared] != following[:shared]).any())
