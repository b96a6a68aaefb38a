"""The cycle of computed rows, sorted in batches that fit the memory, and written as it is finished."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from nength_cli.graph.digraph import Array, offsets
from nength_cli.index.container import Sections
from nength_cli.native._buffer import Buffer
from nength_cli.progress import progress
from nength_cli.transform.computed._cover import Cover
from nength_cli.transform.computed._lanes import LaneWriter, resolve
from nength_cli.transform.computed._sorter import MOST_SCRATCH, Sorter
from nength_cli.transform.memory import Memory
from nength_cli.transform.workers import Workers

_SLICE = 1 << 24  # places that one thread looks through at a time
_STRETCH = 1 << 19  # items that one thread sorts at a time, unless a bucket has more
_BATCHES = 5  # if memory allows. Each costs a pass over the cover, and fewer would save little time.
_LARGEST_BATCH = 3 << 27
_ITEM_BYTES = 8
_TIE_BYTES = 32  # for each item of a stretch, at worst: its ties, or its spots and marks


def add_cycle(sections: Sections, cover: Cover, depth: int, spot_bits: int, memory: Memory, workers: Workers) -> Array:
    """Returns the number of positions that each key has."""
    sorter, sizes = Sorter(cover, spot_bits), np.zeros(4**depth, np.uint32)
    size = min(_SLICE, max(-(-cover.size // (4 * workers.threads)) + 31 & -32, 1 << 16))
    slices = range(0, cover.size, size)
    counts = np.zeros((len(slices), sorter.buckets), np.int64)
    workers.run(partial(sorter.count, start, start + size, counts[i]) for i, start in enumerate(slices))
    starts = offsets(counts.sum(axis=0))
    largest = int(np.diff(starts).max())

    memory.hold(sorting=sizes.nbytes + 3 * counts.nbytes)
    usual = _STRETCH if memory.spare > 8 * _TIE_BYTES * _STRETCH else _STRETCH // 8
    stretch = min(max(usual, largest), cover.size)
    workers = workers.within(memory.spare - _ITEM_BYTES * largest, MOST_SCRATCH + 2 * _TIE_BYTES * stretch)
    memory.hold(threads=workers.threads * (min(MOST_SCRATCH, 8 * largest) + 2 * _TIE_BYTES * stretch))
    wanted = min(max(cover.size // _BATCHES + largest, 1 << 22), _LARGEST_BATCH)
    batch = max(largest, min(memory.spare // _ITEM_BYTES, wanted, cover.size))
    memory.hold(batch=_ITEM_BYTES * batch)
    items = np.empty(batch, np.uint64)

    def finish(first: int, stop: int, base: int) -> tuple[Array, Buffer, Buffer]:
        sorter.sort(items, starts[first : stop + 1] - base, first, sizes)
        own = items[starts[first] - base : starts[stop] - base]
        return own, *resolve(cover, own, spot_bits)

    label_starts = starts[:: sorter.buckets // 4]
    writer = LaneWriter((label_starts[:4] + cover.strings_by_first_letter()).tolist(), spot_bits)
    with progress("sorting", "vertices", cover.size) as advance:
        for low, high in pairwise(_cuts(starts, 0, sorter.buckets, batch)):
            base, own = int(starts[low]), counts[:, low:high]
            ends = np.ascontiguousarray(starts[low:high] - base + np.cumsum(own, axis=0) - own)
            workers.run(partial(sorter.gather, at, at + size, low, high, ends[i], items) for i, at in enumerate(slices))
            stretches = pairwise(_cuts(starts, low, high, usual))
            for done in workers.in_order(partial(finish, first, stop, base) for first, stop in stretches):
                writer.add(*done)
                sections.update(**writer.take())
                advance(len(done[0]))
    sections.update(**writer.take(last=True), label_starts=label_starts.copy())
    memory.hold(sorting=sizes.nbytes, threads=0, batch=0)
    return sizes


def _cuts(starts: Array, low: int, high: int, most: int) -> Iterator[int]:
    """Divides a range of buckets into runs of at most `most` items, or of one bucket."""
    while low < high:
        yield low
        low = max(low + 1, int(np.searchsorted(starts, starts[low] + most, "right")) - 1)
    yield high
