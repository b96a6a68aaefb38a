"""Of all the vertices within some edits, keeps those that no neighbour beats.

    vertex      7  8  9  10  11        so that one occurrence is one row, and not five
    edits       2  1  0   1   2
"""

from nength_cli.index._rows cimport Rows, edge_range, target
from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered, side_of
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport i64, ones, u8, u64


cdef class Minima:
    def __init__(self, Segments segments, Rows rows, States states):
        """Only an edge list needs its `rows`."""
        self.segments, self.rows, self.states, self.beaten, self.members = segments, rows, states, Buffer(), Buffer()

    cdef int keep(self, const u64* ends, u64 count, Buffer kept) except -1 nogil:
        """Takes vertex << COST_BITS | edits, in order."""
        cdef u8* beaten = self.beaten.zeroed(count)
        cdef u64 i, j, low, high, vertex
        cdef Side tail, side = Side(0, 0, 0, 0)
        cdef Crossing crossing
        cdef i64 row
        for i in range(count):
            vertex = ends[i] >> COST_BITS
            if not self.segments.strands:
                self.members.size = 0
                edge_range(self.rows, vertex, &low, &high)
                for j in range(low, high):
                    row = target(self.rows, j)
                    if row >= <i64>self.rows.vertices:
                        self.states.add_members(row, 0, self.members)
                    elif row >= 0:
                        push64(self.members, row << COST_BITS)
                for j in range(self.members.size // 8):
                    compare(ends, count, i, (<u64*>self.members.data)[j] >> COST_BITS, beaten)
                continue
            if vertex - side.first >= side.length:
                side_of(self.segments, vertex, &side)
            if vertex > side.first and i and ends[i - 1] >> COST_BITS == vertex - 1:
                compare(ends + i - 1, 2, 1, vertex - 1, beaten + i - 1)
            if vertex == side.first or self.segments.crossings.entry_bits:
                crossings_into(&self.segments.crossings, side.number, &low, &high)
                for j in range(low, high):
                    crossing = crossing_at(&self.segments.crossings, j)
                    if crossing.entry == vertex - side.first:
                        side_numbered(self.segments, crossing.tail >> 1, &tail)
                        compare(ends, count, i, tail.first + tail.length - 1, beaten)
        kept.size = 0
        for i in range(count):
            if not beaten[i]:
                push64(kept, ends[i])
        return 0


cdef inline void compare(const u64* ends, u64 count, u64 one, u64 neighbour, u8* beaten) noexcept nogil:
    cdef u64 low = 0
    while count > 1:
        low += count // 2 if ends[low + count // 2] >> COST_BITS <= neighbour else 0
        count -= count // 2
    if ends[low] >> COST_BITS == neighbour:
        beaten[low] |= ends[low] & ones(COST_BITS) > ends[one] & ones(COST_BITS)
        beaten[one] |= ends[one] & ones(COST_BITS) > ends[low] & ones(COST_BITS)
