"""Walks that are no path: by their names, as GAF writes them, and what lies around them."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from heapq import heappop, heappush

from nength_cli.errors import NengthError, UsageError, shown, warn
from nength_cli.haplotypes.catalogue import Entry, Step
from nength_cli.index._stretches import length_of, ways_into
from nength_cli.index.stored import StoredIndex

_WALK = re.compile(rb"(?:[<>][^<>]+)+")
_FEW_SEGMENTS = 1 << 20  # whose names are worth a table


def check_walkable(indexes: Sequence[StoredIndex], asker: str) -> None:
    if indexes[0].description.alphabet == "labels":
        raise UsageError(f"{asker} needs segments, and this is the index of an edge list")
    if any(index.description.arrows for index in indexes):
        raise UsageError(f"{asker} cannot spell a walk through segments with > or < in their names; rename them")


def rank_of(index: StoredIndex, side: int) -> int:
    """Of its segment, in the whole graph."""
    return index.sections["segment_ranks"].cast("q")[side >> 1] if index.description.split else side >> 1


def walk_through(index: StoredIndex, sides: Iterable[tuple[int, int]], name: bytes | None = None) -> Entry:
    """Takes each side with the overlap of the link into it. The first counts whole."""
    steps: list[Step] = []
    passed: list[int] = []
    for side, overlap in sides:
        start = steps[-1][2] - overlap if steps else 0
        if steps and name is None:
            ways = [via for *way, via in ways_into(index.segments, side) if way == [steps[-1][0], overlap]]
            passed.extend(sorted(ways, key=len)[0] if ways else ())
        steps.append((side, start, start + length_of(index.segments, side), overlap if steps else None))
        passed.append(side)
    name = name or b"".join(b"%c%b" % (b"><"[side & 1], index.segments.names.name(side >> 1)) for side in passed)
    return Entry(name, 0, steps[-1][2], False, False, True, index, index.paths, -1, tuple(steps))


class NamedWalks:
    """A segment's name, or a walk such as >a<b, and its entry."""

    def __init__(self, indexes: Sequence[StoredIndex]) -> None:
        self._indexes = [index for index in indexes if index.description.alphabet != "labels"]
        self._tables = cache(lambda index: {name: i for i, name in enumerate(index.segments.names.listed())})
        self.get = cache(self._find)

    def _numbers(self, index: StoredIndex, names: set[bytes]) -> dict[bytes, int]:
        if index.segments.count > _FEW_SEGMENTS:
            return index.segments.names.numbers_of(names)
        return {name: self._tables(index)[name] for name in names if name in self._tables(index)}

    def _find(self, name: bytes) -> Entry | None:
        steps = re.findall(rb"([<>])([^<>]+)", name) if _WALK.fullmatch(name) else []
        for index in self._indexes:
            with index.naming_damage():
                numbers = self._numbers(
                    index, {each for _, each in steps} | ({name} if index.description.arrows or not steps else set())
                )
                if name in numbers:
                    return walk_through(index, [(2 * numbers[name], 0)], name)
                if steps and all(each in numbers for _, each in steps):
                    sides = [2 * numbers[each] + (way == b"<") for way, each in steps]
                    return walk_through(index, _linked(index, sides, name), name)
        return None


def _linked(index: StoredIndex, sides: list[int], name: bytes) -> list[tuple[int, int]]:
    """Of several links between two sides, the one with the least overlap."""
    found, stops, last, is_ambiguous = [(sides[0], 0)], {0}, 0, False
    for i, side in enumerate(sides[1:], 1):
        ways = {
            (start, overlap)
            for tail, overlap, via in ways_into(index.segments, side)
            if (start := i - 1 - len(via)) in stops and [tail, *via] == sides[start:i]
        }
        if overlaps := [overlap for start, overlap in ways if start == last]:
            found.append((side, min(overlaps)))
            stops.add(last := i)
            is_ambiguous |= len(ways) > 1
    if is_ambiguous:
        warn(f"{shown(name)} is ambiguous: links of different overlaps join its steps, and the least is taken")
    if any(length_of(index.segments, side) for side in sides[last + 1 :]):
        tail, head = (shown(index.segments.names.name(side >> 1)) for side in sides[last : last + 2])
        raise NengthError(f"{shown(name)} is no walk: no link leads from {tail} to {head} in those directions")
    return found


def upstream(index: StoredIndex, side: int, bases: int, most: int) -> dict[int, int] | None:
    """The sides that end fewer than so many bases before this one starts, and how far before; an overlap makes that
    negative. None if there are over `most`."""
    found: dict[int, int] = {}
    heap = sorted((-overlap, tail) for tail, overlap, _ in ways_into(index.segments, side))
    while heap and heap[0][0] < bases:
        distance, side = heappop(heap)
        if side not in found:
            found[side] = distance
            if len(found) > most:
                return None
            for tail, overlap, _ in ways_into(index.segments, side):
                heappush(heap, (distance + length_of(index.segments, side) - overlap, tail))
    return found
