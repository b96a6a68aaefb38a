"""Of all the vertices within some edits, keeps those that no neighbour beats.

    vertex      7  8  9  10  11        so that one occurrence is one row, and not five
    edits       2  1  0   1   2
"""

from nength_cli.index._rows cimport Rows, edge_range, target
from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered, side_of
from nength_cli.index._states cimport ANY_COST, COST_BITS, States
from nength_cli.native._buffer cimport Buffer, push64, resize
from nength_cli.native.machine cimport i64, u32, u64


cdef class Minima:
    def __init__(self, Segments segments, Rows rows, States states):
        """Only an edge list needs its `rows`."""
        self.segments, self.rows, self.states, self.better, self.members = segments, rows, states, Buffer(), Buffer()

    cdef int keep(self, const u64* ends, u64 count, Buffer kept) except -1 nogil:
        """Takes vertex << COST_BITS | edits, in order."""
        cdef u32* better = <u32*>resize(self.better, 4 * count)
        cdef u64 i, j, low, high, vertex
        cdef Side tail, side = Side(0, 0, 0, 0)
        cdef Crossing crossing
        cdef i64 row
        for i in range(count):
            better[i] = i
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
                    compare(ends, i, find(ends, count, (<u64*>self.members.data)[j] >> COST_BITS, i), better)
                continue
            if vertex - side.first >= side.length:
                side_of(self.segments, vertex, &side)
            if vertex > side.first and i and ends[i - 1] >> COST_BITS == vertex - 1:
                compare(ends, i, i - 1, better)
            if vertex == side.first or self.segments.crossings.entry_bits:
                crossings_into(&self.segments.crossings, side.number, &low, &high)
                for j in range(low, high):
                    crossing = crossing_at(&self.segments.crossings, j)
                    if crossing.entry == vertex - side.first:
                        side_numbered(self.segments, crossing.tail >> 1, &tail)
                        compare(ends, i, find(ends, count, tail.first + tail.length - 1, i), better)
        kept.size = 0
        for i in range(count):
            if better[i] == i:
                push64(kept, ends[i])
        return 0


cdef inline u64 find(const u64* ends, u64 count, u64 vertex, u64 otherwise) noexcept nogil:
    cdef u64 low = 0
    while count > 1:
        low += count // 2 if ends[low + count // 2] >> COST_BITS <= vertex else 0
        count -= count // 2
    return low if ends[low] >> COST_BITS == vertex else otherwise


cdef inline void compare(const u64* ends, u64 one, u64 other, u32* better) noexcept nogil:
    """Among equal neighbours the earlier vertex wins, whatever the order of the links."""
    if ends[one] & ANY_COST < ends[other] & ANY_COST:
        one, other = other, one
    cdef u64 cost = ends[other] & ANY_COST, best = ends[better[one]] & ANY_COST
    if cost < best or (cost == best and other < better[one] != one):
        better[one] = other
