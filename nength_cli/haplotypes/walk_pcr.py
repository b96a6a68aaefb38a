"""The products of primer pairs over all walks: from a site of the forward primer to one that faces it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from nength_cli.errors import shown, warn
from nength_cli.formats.reads._reads import Batch
from nength_cli.formats.reads.primers import Pair
from nength_cli.haplotypes._sites import WalkSites
from nength_cli.haplotypes.pcr import Conditions, Product
from nength_cli.haplotypes.walks import rank_of, upstream, walk_through
from nength_cli.index._stretches import length_of, ways_into
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report.options import Reporting
from nength_cli.report.view import View
from nength_cli.search.matchers import matcher_for

MOST_WALKS = 100  # between two sites, past which there is one for each length
_MOST_STATES = 200_000  # sides, or sides at some distance, for one site

_Sides = tuple[tuple[int, int], ...]  # each with the overlap of the link into it


class _Site(NamedTuple):
    sides: _Sides  # along the product
    start: int  # in the first of them
    stop: int  # in the last
    mismatches: int


class WalkAmplifier:
    def __init__(self, indexes: Sequence[StoredIndex], conditions: Conditions) -> None:
        self._indexes, self._conditions, self._is_partial = indexes, conditions, False

    def products(self, pair: Pair) -> Iterator[Product]:
        """Each walk is on the forward primer's strand."""
        found: dict[tuple[int, int, int, int, bytes], Product] = {}
        self._is_partial = False
        for index in self._indexes:
            with index.naming_damage():
                for product in self._in_shard(index, pair):
                    side, walk = product.entry.walk[0][0], product.entry.name
                    key = rank_of(index, side), side & 1, product.start, product.stop, walk
                    found[key] = min(found.get(key, product), product, key=lambda each: each.mismatches)
        if self._is_partial:
            warn(
                f"{shown(pair.name)} has too many walks between its sites to list; each length has one, unless a "
                "tangle hides it. A smaller --max-length helps"
            )
        return (found[key] for key in sorted(found))

    def _sites(self, index: StoredIndex, primer: bytes) -> list[_Site]:
        matching, batch = self._conditions.matching(primer), Batch()
        letters, output = matching.letters(index.description), Output(Reporting().shape(matching), False, None)
        sites = WalkSites(View(index.states, index.segments, None), output, letters)
        batch.fill([(primer, primer)])
        matching.mode(matcher_for(index, matching, letters), sites).run(batch)
        return [
            _Site(tuple(step[:2] for step in steps), steps[0][1], steps[-1][2], cost) for steps, cost in sites.found
        ]

    def _in_shard(self, index: StoredIndex, pair: Pair) -> Iterator[Product]:
        ending_in = defaultdict(list)
        seen: set[tuple[int, ...]] = set()
        for site in self._sites(index, pair.forward):
            ending_in[site.sides[-1][0]].append(site)
        room = self._conditions.max_length - len(pair.forward) - len(pair.reverse)
        for last in (_turned(index, site) for site in (self._sites(index, pair.reverse) if ending_in else ())):
            goal = last.sides[0][0]
            if (distances := upstream(index, goal, room - last.start + 1, _MOST_STATES)) is None:
                self._is_partial, distances = True, {}
            onward = defaultdict(list)
            for head in {goal, *distances}:
                for tail, overlap, _ in ways_into(index.segments, head):
                    onward[tail].append((head, overlap))
            for first in (site for side in {goal, *distances} for site in ending_in.get(side, ())):
                routes = _Routes(index, onward, distances, first, last, room)
                found = list(islice(routes.walks(False), MOST_WALKS + 1))
                if len(found) > MOST_WALKS or routes.gave_up:
                    self._is_partial, found = True, list(routes.walks(True))
                for between in found:
                    product = _product(index, first, between, last)
                    if pair.forward != pair.reverse or _is_first_strand(product, seen):
                        yield product


class _Routes:
    def __init__(
        self,
        index: StoredIndex,
        onward: dict[int, list[tuple[int, int]]],
        distances: dict[int, int],
        first: _Site,
        last: _Site,
        room: int,
    ) -> None:
        self._segments, self._onward, self._distances, self._room = index.segments, onward, distances, room
        self._first, self._last, self.gave_up = first, last, False

    def walks(self, one_a_length: bool) -> Iterator[_Sides]:
        """The sides after the first site's, up to the one that the last starts in.

        A state has where its side starts, counted from the end of the first site.
        """
        stack: list[tuple[int, int, _Sides]] = [(self._first.sides[-1][0], -self._first.stop, ())]
        seen = set()
        for _ in range(_MOST_STATES):
            if not stack:
                return
            side, at, taken = stack.pop()
            if side == self._last.sides[0][0] and 0 <= at + self._last.start <= self._room:
                yield taken
            end = at + length_of(self._segments, side)
            if side in self._distances and end + self._distances[side] + self._last.start <= self._room:
                for head, overlap in sorted(set(self._onward[side]), reverse=True):
                    if not one_a_length or (head, end - overlap) not in seen:
                        seen.add((head, end - overlap))
                        stack.append((head, end - overlap, (*taken, (head, overlap))))
        self.gave_up = True


def _turned(index: StoredIndex, site: _Site) -> _Site:
    """As the other strand reads it."""
    overlaps = [0, *(overlap for _, overlap in site.sides[:0:-1])]
    sides = tuple(zip((side ^ 1 for side, _ in site.sides[::-1]), overlaps, strict=True))
    lengths = [length_of(index.segments, sides[end][0]) for end in (0, -1)]
    return _Site(sides, lengths[0] - site.stop, lengths[1] - site.start, site.mismatches)


def _product(index: StoredIndex, first: _Site, between: _Sides, last: _Site) -> Product:
    """A primer in an overlap has a site in each side, so a side that adds no base to the product is left out."""
    steps = walk_through(index, (*first.sides, *between, *last.sides[1:]), b"unnamed").walk
    start, stop = first.start, steps[-1][1] + last.stop
    while len(steps) > 1 and steps[1][1] <= start:
        steps = steps[1:]
    while len(steps) > 1 and steps[-2][2] >= stop:
        steps = steps[:-1]
    entry = walk_through(index, ((side, overlap or 0) for side, _, _, overlap in steps))
    return Product(entry, start - steps[0][1], stop - steps[0][1], 0, first.mismatches + last.mismatches)


def _is_first_strand(product: Product, seen: set[tuple[int, ...]]) -> bool:
    """One primer on both strands finds each product twice."""
    sides = [step[0] for step in product.entry.walk]
    seen.add((product.start, product.stop, *sides))
    twin = (
        product.entry.length - product.stop,
        product.entry.length - product.start,
        *(side ^ 1 for side in sides[::-1]),
    )
    return twin == (product.start, product.stop, *sides) or twin not in seen
