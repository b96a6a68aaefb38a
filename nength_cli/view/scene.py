"""What a picture shows: nodes, and the distinct routes through them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from nength_cli.haplotypes.catalogue import Entry, Step
from nength_cli.haplotypes.stretches import Stretch
from nength_cli.haplotypes.subgraph import passages, touched_by
from nength_cli.haplotypes.walks import upstream
from nength_cli.index._stretches import length_of, letters_of, ways_into
from nength_cli.index.samples import group_of
from nength_cli.index.stored import StoredIndex

_SPELLED = 200  # bases of a node, past which they are never shown
_AWAY = 10_000  # bases more than the region's own, past which a haplotype has left it and come back

Steps = tuple[int, ...]  # each is 2 x a node, + 1 if it is read backwards


class Piece(NamedTuple):
    """Some bases of a side."""

    side: int
    start: int
    stop: int


class Node(NamedTuple):
    pieces: list[Piece]  # one, unless small variants are left out
    name: bytes
    letters: bytes  # empty if there are too many

    @property
    def size(self) -> int:
        return sum(piece.stop - piece.start for piece in self.pieces)


class Route(NamedTuple):
    steps: Steps
    haplotypes: list[bytes]  # none for a link that no route takes


class Scene(NamedTuple):
    stored: StoredIndex
    title: bytes
    nodes: list[Node]
    routes: list[Route]  # the region's own comes first
    places: dict[
        int, tuple[int, bool]
    ]  # for a segment on the ruler: its side's first coordinate, and that side's strand


def routes_in(
    stretch: Stretch, entries: Sequence[Entry], with_untaken: bool, flank: int
) -> tuple[list[Step], list[Route]]:
    """The region's own steps, and routes whose steps are still sides. A walk has a flank at each of its links too."""
    index = stretch.parts[0].stored
    own = [
        (side, entry.origin + turn + low, entry.origin + turn + high, overlap)
        for entry in stretch.parts
        for turn in (0, entry.length)[: 1 + entry.circular]
        for side, low, high, overlap in entry.steps(
            stretch.start - entry.origin - turn, stretch.stop - entry.origin - turn
        )
        if entry.origin + turn + high > stretch.start
    ]
    strands = {side >> 1: side for side, *_ in reversed(own)}
    inside = set().union(*(touched_by(entry, stretch) for entry in stretch.parts))
    for one, other in pairwise(step[0] for step in own) if flank and stretch.parts[0].walk else ():
        for side in other, one ^ 1:
            inside.update(each >> 1 for each in upstream(index, side, flank, 2 * index.segments.count) or ())
    wanted = {
        (index, entry.number): entry
        for entry in entries
        if entry.stored is index and entry.wanted and not entry.repeats
    }
    name = stretch.parts[0].name if stretch.parts[0].walk else group_of(stretch.parts[0].name, "haplotype")
    found: dict[Steps, list[bytes]] = defaultdict(list, {tuple(step[0] for step in own): [name]})
    for entry, steps in passages(index, inside, wanted):
        for run in _runs(steps, inside, stretch.stop - stretch.start + _AWAY):
            is_own = any(entry.number == each.number for each in stretch.parts)
            if not (
                is_own and entry.origin + run[0][1] < stretch.stop and stretch.start < entry.origin + run[-1][2]
            ) or len(run) > len(own):
                agreeing = sum(
                    (high - low) * (1 if strands[side >> 1] == side else -1)
                    for side, low, high, _ in run
                    if side >> 1 in strands
                )
                sides = (
                    tuple(step[0] for step in run) if agreeing >= 0 else tuple(step[0] ^ 1 for step in reversed(run))
                )
                found[sides].append(group_of(entry.name, "haplotype"))
    routes = ranked(found)
    return own, routes + (_untaken(index, routes, inside) if with_untaken else [])


def ranked(haplotypes: dict[Steps, list[bytes]]) -> list[Route]:
    """The first route, which is the region's own, and then the others with the commonest first."""
    first, *rest = (Route(steps, list(dict.fromkeys(names))) for steps, names in haplotypes.items())
    return [first, *sorted(rest, key=lambda route: -len(route.haplotypes))]


def _runs(steps: list[Step], inside: set[int], furthest: int) -> Iterator[list[Step]]:
    visits = [i for i, step in enumerate(steps) if step[0] >> 1 in inside]
    cuts = [i for i, (one, other) in enumerate(pairwise(visits), 1) if steps[other][1] - steps[one][2] > furthest]
    for low, high in pairwise([0, *cuts, len(visits)] if visits else []):
        yield steps[visits[low] : visits[high - 1] + 1]


def _untaken(index: StoredIndex, routes: list[Route], inside: set[int]) -> list[Route]:
    """The links that no route takes, among the routes' segments and the alleles that lie between two of those."""
    taken = {
        pair
        for route in routes
        for one, other in pairwise(route.steps)
        for pair in ((one, other), (other ^ 1, one ^ 1))
    }
    shown = inside | {side >> 1 for route in routes for side in route.steps}
    loose = {tail for side in _sides(shown) for tail, _, _ in ways_into(index.segments, side) if tail >> 1 not in shown}
    shown |= {side >> 1 for side in loose if side ^ 1 in loose}
    links = ((tail, head) for head in sorted(_sides(shown)) for tail, _, _ in ways_into(index.segments, head))
    distinct = {min(link, (link[1] ^ 1, link[0] ^ 1)) for link in links if link[0] >> 1 in shown and link not in taken}
    return [Route(link, []) for link in sorted(distinct)]


def _sides(segments: set[int]) -> list[int]:
    return [2 * segment + strand for segment in segments for strand in (0, 1)]


def scene_of(stretch: Stretch, own: list[Step], routes: list[Route], chains: list[list[int]]) -> Scene:
    """Each chain of sides becomes a node. The region's first and last segments are cut to it."""
    index = stretch.parts[0].stored
    bounds: dict[int, tuple[int, int]] = {}
    for side, low, high, _ in own:
        start, stop = max(stretch.start - low, 0), min(stretch.stop, high) - low
        start, stop = (high - low - stop, high - low - start) if side & 1 else (start, stop)
        earlier = bounds.get(side >> 1, (start, stop))
        bounds[side >> 1] = min(earlier[0], start), max(earlier[1], stop)
    alphabet, nodes = index.description.letters.encode("latin-1", "replace"), []
    for chain in chains:
        pieces = []
        for side in chain:
            length = length_of(index.segments, side)
            start, stop = bounds.get(side >> 1, (0, length))
            pieces.append(Piece(side, length - stop, length - start) if side & 1 else Piece(side, start, stop))
        names = [index.segments.names.name(side >> 1) for side in chain[:1] + chain[1:][-1:]]
        node = Node(pieces, b" to ".join(names), b"")
        letters = (letters_of(index.segments, *piece, alphabet) for piece in pieces if node.size <= _SPELLED)
        nodes.append(node._replace(letters=b"".join(letters)))
    steps = {side ^ way: 2 * number + way for number, chain in enumerate(chains) for side in chain for way in (0, 1)}
    firsts = {side for chain in chains for side in (chain[0], chain[-1] ^ 1)}
    routes = [route._replace(steps=tuple(steps[side] for side in route.steps if side in firsts)) for route in routes]
    places = {side >> 1: (low, bool(side & 1)) for side, low, _, _ in reversed(own)}
    return Scene(index, stretch.title, nodes, routes, places)
