"""The nearest reference base before each side, found when it is first asked for.

    reference   ...G  A  T  T...         All that leads to the side off the reference is collected, and solved
                    `-C-C-^              by Dijkstra's algorithm. No side is solved twice.

The tables are mapped zeros, so only the pages that a search touches take time or memory.
"""

cimport cython

from nength_cli.index._paths cimport Paths, path_of, placed, route_mask, route_number
from nength_cli.index._segments cimport Crossing, Side, crossing_at, crossings_into, side_numbered
from nength_cli.native._buffer cimport Buffer, address, push32, push64
from nength_cli.native.heap cimport pop_least, push_in_order
from nength_cli.native.machine cimport NONE, i64, u8, u32, u64
from nength_cli.native.sorting cimport sort_keys

import mmap


@cython.final
cdef class Nearest:
    def __init__(self, Paths paths, bytes chosen):
        """`chosen` has a byte for each path, which is not 0 for a reference path."""
        self.paths, self.segments, self.chosen = paths, paths.segments, <u8*>address(chosen, 1)
        sizes = 16 * (self.segments.count // 64 + 1), 16 * (self.segments.count + 1)
        self.held = [mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE | mmap.MAP_ANON) for size in sizes] + [chosen]
        self.masks, self.ways = <u64*>address(self.held[0], 1), <Way*>address(self.held[1], 1)
        self.open_sides, self.edges, self.heap = Buffer(), Buffer(), Buffer()

    cdef int on_reference(self, u64 side) except -1 nogil:
        cdef u64 i, slot = placed(self.paths, side) >> 1
        cdef u64* mask = self.masks + 2 * (slot >> 6)
        if self.paths.count and (slot >> 6 >= self.paths.blocks or not mask[0]):
            self.paths.open(slot >> 6, &self.block)
            mask[0] = True
            for i in range(self.block.count):
                if self.chosen[path_of(self.paths, &self.block, i)]:
                    mask[1] |= route_mask(&self.block, route_number(&self.block, i))
        return mask[1] >> (slot & 63) & 1

    cdef i64 steps_to(self, u64 side) except -1 nogil:
        """NONE if there is no way. Otherwise `ways` then has the source."""
        cdef u64 key, tail, head, i, low, high, steps, count
        cdef const u64* edges
        cdef Crossing crossing
        cdef Side found
        side_numbered(self.segments, side, &found)
        if not self.ways[side].steps:
            self.collect(side)
        edges, count = <u64*>self.edges.data, self.edges.size // 8
        while self.heap.size:
            key = pop_least(self.heap)
            tail, low, high = <u32>key, 0, count
            while low < high:
                if edges[(low + high) // 2] >> 32 < tail:
                    low = (low + high) // 2 + 1
                else:
                    high = (low + high) // 2
            while low < count and edges[low] >> 32 == tail and key >> 32 == self.ways[tail].steps:
                head, low = <u32>edges[low], low + 1
                side_numbered(self.segments, head, &found)
                crossings_into(&self.segments.crossings, head, &i, &high)
                while i < high:
                    crossing, i = crossing_at(&self.segments.crossings, i), i + 1
                    steps = (key >> 32) + max(found.length - min(crossing.entry, found.length), 1)
                    if crossing.tail >> 1 == tail and steps < self.ways[head].steps:
                        self.ways[head] = Way(steps, self.ways[tail].source)
                        push_in_order(self.heap, steps << 32 | head)
        return NONE if self.ways[side].steps == NONE else self.ways[side].steps - 1

    cdef int collect(self, u64 side) except -1 nogil:
        """Lists the edges into every unsolved side that leads to this one, and heaps the tails that are solved."""
        cdef u64 i, low, high, tail
        cdef Side found
        self.edges.size = self.open_sides.size = 0
        self.ways[side] = Way(1 if self.on_reference(side) else NONE, side)
        if self.ways[side].steps == NONE:
            push32(self.open_sides, side)
        while self.open_sides.size:
            self.open_sides.size -= 4
            side = (<u32*>(self.open_sides.data + self.open_sides.size))[0]
            crossings_into(&self.segments.crossings, side, &low, &high)
            for i in range(low, high):
                tail = crossing_at(&self.segments.crossings, i).tail >> 1
                side_numbered(self.segments, tail, &found)
                push64(self.edges, tail << 32 | side)
                if not self.ways[tail].steps:
                    self.ways[tail] = Way(1 if self.on_reference(tail) else NONE, tail)
                    if self.ways[tail].steps == NONE:
                        push32(self.open_sides, tail)
                if self.ways[tail].steps != NONE:
                    push_in_order(self.heap, <u64>self.ways[tail].steps << 32 | tail)
        sort_keys(<u64*>self.edges.data, self.edges.size // 8)
        return 0
