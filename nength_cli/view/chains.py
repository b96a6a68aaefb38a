"""Which sides make each node, and which way round: as the first route that takes them reads them."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from nength_cli.view.scene import Route, Steps, ranked


def oriented(routes: list[Route]) -> list[int]:
    """A side of each segment, in an order from left to right: each goes beside the step that first led to it."""
    order: list[int] = []
    known: set[int] = set()
    waiting = list(routes)
    while waiting:
        route = next((each for each in waiting if any({side, side ^ 1} & known for side in each.steps)), waiting[0])
        waiting.remove(route)
        first = next((i for i, side in enumerate(route.steps) if {side, side ^ 1} & known), 0)
        if not {route.steps[first], route.steps[first] ^ 1} & known:
            order.append(route.steps[0])
            known.add(route.steps[0])
        for steps in route.steps[first:], [side ^ 1 for side in route.steps[first::-1]]:
            for before, side in pairwise(steps):
                if not {side, side ^ 1} & known:
                    backwards = before not in known
                    order.insert(order.index(before ^ backwards) + (not backwards), side ^ backwards)
                    known.add(side ^ backwards)
    return order


def simplified(routes: list[Route], least: int, length: Callable[[int], int]) -> list[Route]:
    """Where a route leaves the earlier ones for fewer than `least` bases, and skips fewer, it takes their way."""
    onward: dict[int, list[int]] = {}
    found: dict[Steps, list[bytes]] = defaultdict(list)
    for route in routes:
        visits = [i for i, side in enumerate(route.steps) if side in onward]
        first = visits[0] if visits and sum(map(length, route.steps[: visits[0]])) < least else 0
        stop = (
            visits[-1] + 1 if visits and sum(map(length, route.steps[visits[-1] + 1 :])) < least else len(route.steps)
        )
        given, steps, at = route.steps[first:stop], [route.steps[first]], 0
        onward |= {each: [] for each in (steps[0], steps[0] ^ 1) if each not in onward}
        while at + 1 < len(given):
            ways, ahead, bases = _ways_from(onward, steps[-1], least, length), at + 1, 0
            while given[ahead] not in ways and ahead + 1 < len(given) and bases + length(given[ahead]) < least:
                ahead, bases = ahead + 1, bases + length(given[ahead])
            if given[ahead] in ways:
                steps, at = steps + ways[given[ahead]], ahead
            else:
                at += 1
                onward[steps[-1]].append(given[at])
                onward.setdefault(given[at], [])
                onward.setdefault(given[at] ^ 1, []).append(steps[-1] ^ 1)
                steps.append(given[at])
        found[tuple(steps)] += route.haplotypes
    return ranked(found)


def _ways_from(
    onward: dict[int, list[int]], side: int, least: int, length: Callable[[int], int]
) -> dict[int, list[int]]:
    ways = {head: [head] for head in onward[side]}
    queue = [(head, length(head)) for head in ways]
    for tail, bases in queue:
        for head in onward[tail] if bases < least else ():
            if head not in ways:
                ways[head] = [*ways[tail], head]
                queue.append((head, bases + length(head)))
    return ways


def joined(order: list[int], routes: list[Route]) -> list[list[int]]:
    """Sides are one node where no route starts, ends or branches between them."""
    onward: dict[int, set[int]] = defaultdict(set)
    for route in routes:
        for steps in route.steps, [side ^ 1 for side in reversed(route.steps)]:
            for tail, head in pairwise([*steps, -1]):
                onward[tail].add(head)
    chains: list[list[int]] = []
    ending_in: dict[int, list[int]] = {}
    for side in order:
        tail = min(onward[side ^ 1]) ^ 1
        if not (len(onward[side ^ 1]) == 1 and onward[tail] == {side} and tail in ending_in):
            chains.append(ending_in.setdefault(tail := -1, []))
        ending_in[side] = ending_in.pop(tail)
        ending_in[side].append(side)
    return chains
