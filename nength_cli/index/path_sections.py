"""Writes the sections that hold paths, taking one path at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.graph.digraph import Array, as_array, offsets
from nength_cli.graph.paths import Steps
from nength_cli.index._passes import PASS_BYTES, Cutter, Lineup
from nength_cli.index.container import Sections
from nength_cli.native._numbers import pack_numbers
from nength_cli.progress import progress

_BLOCKS_AT_ONCE = 1 << 12
_STEPS_A_PASS = 32  # in a graph whose segments are in a good order


def add_path_sections(
    sections: Sections,
    paths: Callable[[], Iterator[Steps]],
    origins: Sequence[int],
    starts: Array,
    usual_overlap: int,
    check_memory: Callable[[int], Any] = int,
) -> int:
    """`starts` are the segments'. `check_memory` hears how much is held. Returns the bits in a coordinate."""
    segments, facts = len(starts) - 1, np.zeros((len(origins) + 1, 4), np.int64)  # PathFacts in layout.pxd
    facts[:-1, 0] = origins
    cutter = Cutter(starts, None, usual_overlap)
    if not _cut(cutter, paths(), facts, segments // 2, check_memory):
        del cutter
        slots = _better_slots(sections, paths(), segments)
        cutter = Cutter(starts, slots, usual_overlap)
        _cut(cutter, paths(), facts, None, check_memory)
    samples, firsts = cutter.samples()
    facts[:, 3] = as_array(firsts, np.int64)
    sections.update(path_facts=facts, pass_samples=samples)
    cutter.sort()
    sizes = np.zeros(-(-segments // 64), np.int64)
    for first in range(0, len(sizes), _BLOCKS_AT_ONCE):
        sections.add("passes", cutter.encode(first, min(first + _BLOCKS_AT_ONCE, len(sizes)), sizes))
    sections.add("pass_starts", offsets(sizes))
    bits = int(facts[:, 1].max()).bit_length()
    if bits + len(origins).bit_length() > limits.PATH_AND_COORDINATE_BITS:
        raise NengthError(
            f"the number of paths times the length of the longest is over 2^{limits.PATH_AND_COORDINATE_BITS - 2}; "
            "build with --no-paths"
        )
    return bits


def _cut(
    cutter: Cutter, paths: Iterator[Steps], facts: Array, spare: int | None, check_memory: Callable[[int], Any]
) -> bool:
    """Gives up once there are `spare` passes more than a good order would give, as a better one then pays."""
    steps = 0
    with progress("paths", "paths", len(facts) - 1) as advance:
        for number, path in enumerate(paths):
            length = cutter.add(path, limits.PATH_BASES)
            if length < 0:
                raise NengthError(f"a path is longer than {limits.PATH_BASES:,} bases; build with --no-paths")
            facts[number, 1:3] = length, length - path.taken[0] if path.circular and path.linked[0] else 0
            steps += len(path.sides)
            if spare is not None and cutter.count > steps // _STEPS_A_PASS + number + 1 + spare:
                return False
            check_memory(PASS_BYTES * cutter.count + 50 * len(path.sides))
            advance(1)
    return True


def _better_slots(sections: Sections, paths: Iterator[Steps], segments: int) -> Array:
    lineup = Lineup(segments)
    for path in paths:
        lineup.add(path.sides)
    slots, occupants = np.empty((2, segments), np.uint32)
    lineup.finish(slots, occupants)
    bits = (2 * segments).bit_length()
    sections.update(slots=pack_numbers(slots, bits), occupants=pack_numbers(occupants, bits))
    return slots
