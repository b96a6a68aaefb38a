"""The jump table of computed rows: for each key its arc and its detours, and the stubs."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from nength_cli.graph.digraph import Array, as_array
from nength_cli.index.container import Sections
from nength_cli.index.layout import Description
from nength_cli.native._numbers import pack_numbers
from nength_cli.progress import progress
from nength_cli.transform.computed._cover import Cover
from nength_cli.transform.computed._detours import Detours
from nength_cli.transform.memory import Memory
from nength_cli.transform.options import Tuning
from nength_cli.transform.workers import Workers

_TANGLED = 2  # as in index/layout.pxd
_SIDES_AT_ONCE = 1 << 15
_BYTES_AT_ONCE = 1 << 23
_KEYS_AT_ONCE = 1 << 18  # a multiple of 8, so that each piece is whole bytes
_STUB_COST = 4  # in detours


def add_jumps(
    sections: Sections,
    cover: Cover,
    facts: Description,
    sizes: Array,
    flags: Array,
    tuning: Tuning,
    memory: Memory,
    workers: Workers,
) -> int:
    """`sizes` and `flags` are those of each key's arc. Returns the bits in the number of a detour."""
    ends = np.zeros(len(sizes) + 1, np.int64)
    memory.hold(table=ends.nbytes + flags.nbytes)
    workers = workers.within(memory.spare // 4, 3 * _BYTES_AT_ONCE)
    memory.hold(threads=min(3 * _BYTES_AT_ONCE * workers.threads, 1024 * facts.vertices))
    for budget in tuning.context_budgets:
        most = 2 * facts.vertices + (1 << 18) if budget else None
        if (
            stubs := _count(_detours(cover, facts, budget, workers, "counting detours"), ends, most, memory)
        ) is not None:
            break
    assert stubs is not None
    _add_stubs(sections, stubs, flags, facts.jump_depth)
    del stubs

    np.cumsum(ends, out=ends)
    bits = max(int(ends[-1]).bit_length(), tuning.least_bits)
    start = 0
    for first in range(0, len(ends), _KEYS_AT_ONCE):
        rest, own = ends[first : first + _KEYS_AT_ONCE].copy(), sizes[first : first + _KEYS_AT_ONCE]
        rest[: len(own)] |= flags[first : first + _KEYS_AT_ONCE].astype(np.int64) << bits
        arcs = np.cumsum(np.append(start, own.astype(np.int64)))
        sections.add("jumps", pack_numbers(arcs[: len(rest)], facts.spot_bits, rest, bits + 2))
        start = int(arcs[-1])

    size = -(-int(ends[-1]) * facts.spot_bits // 8)
    memory.hold(detours=size)
    packed = np.zeros(size + 8, np.uint8)
    for found in _detours(cover, facts, budget, workers, "listing detours") if size else ():
        found.fill(ends, packed, facts.spot_bits)
    sections.add("detours", packed[:size])
    return bits


def _detours(cover: Cover, facts: Description, budget: int, workers: Workers, phase: str) -> Iterator[Detours]:
    sides = 2 * facts.segments
    ranges = [(first, min(first + _SIDES_AT_ONCE, sides)) for first in range(0, sides, _SIDES_AT_ONCE)]
    jobs = (partial(Detours, cover, budget, *each, _BYTES_AT_ONCE) for each in ranges)
    with progress(phase, "sides", sides) as advance:
        for (first, stop), found in zip(ranges, workers.in_order(jobs), strict=True):
            yield found
            while found.stop < stop:
                yield (found := Detours(cover, budget, found.stop, stop, _BYTES_AT_ONCE))
            advance(stop - first)


def _count(detours: Iterator[Detours], ends: Array, most: int | None, memory: Memory) -> Array | None:
    """Returns the stubs, or None if they and the detours come to more than `most`."""
    ends[:] = 0
    stubs, count = bytearray(), 0
    for found in detours:
        found.count(ends[1:])
        stubs += memoryview(found.stubs)
        count += len(found.keys) // 4
        if most is not None and count + _STUB_COST * len(stubs) // 16 > most:
            return None
        memory.hold(detours=3 * len(stubs))
    return as_array(stubs, np.int64).reshape(-1, 2)


def _add_stubs(sections: Sections, stubs: Array, flags: Array, depth: int) -> None:
    sections.add("stubs", stubs[np.lexsort((stubs[:, 1], stubs[:, 0]))])
    cut_off = np.unique(stubs[stubs[:, 0] & 1 == 1, 0])
    for length in range(1, depth):
        endings = cut_off[cut_off >> 1 & 127 == length] >> 8 + 2 * (depth - length)
        flags.reshape(4**length, -1)[endings] |= _TANGLED
