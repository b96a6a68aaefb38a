cimport cython

from nength_cli.index._names cimport Names
from nength_cli.index._sections cimport damaged
from nength_cli.index.layout cimport BaseBlock, TextBlock
from nength_cli.native.machine cimport bits_from, i64, ones, u8, u16, u32, u64, unpack


cdef struct Side:
    u64 number
    u64 first  # vertex
    u64 length
    u64 base  # where its segment starts among the bases of one strand


cdef struct Crossing:
    u64 tail  # 2 * side, + 1 if its last base matches nothing
    u64 entry  # the offset in the head side of the base read next


cdef struct Crossings:  # into each side
    const u8* starts
    const u8* rows
    u64 count
    u64 start_bits
    u64 tail_bits
    u64 entry_bits


@cython.final
cdef class Segments:
    cdef readonly u64 count
    cdef readonly Names names
    cdef u64 strands  # 0 for an edge list, whose vertices have names and no sides
    cdef u64 vertices, start_bits, via_count, other_count, hint_shift
    cdef const u8* starts
    cdef const u32* hints  # every eighth is the segment of a block's first base
    cdef const BaseBlock* bases  # with stored rows
    cdef const TextBlock* text  # with computed rows
    cdef const u64* others
    cdef const u16* residues
    cdef Crossings crossings
    cdef Crossings departures  # row s ^ 1 has what side s leads to, as the twin of each head
    cdef const u32* via_starts
    cdef const u32* via
    cdef const u64* ranks
    cdef object held


cdef inline int span_of(const u32* starts, u64 i, u64 limit, u64* low, u64* high) except -1 nogil:
    low[0], high[0] = starts[i], starts[i + 1]
    return damaged() if low[0] > high[0] or high[0] > limit else 0


cdef inline int crossings_into(const Crossings* table, u64 side, u64* low, u64* high) except -1 nogil:
    low[0], high[0] = unpack(table.starts, side, table.start_bits), unpack(table.starts, side + 1, table.start_bits)
    return damaged() if low[0] > high[0] or high[0] > table.count else 0


cdef inline Crossing crossing_at(const Crossings* table, u64 i) noexcept nogil:
    cdef u64 at = i * (table.tail_bits + table.entry_bits)
    return Crossing(
        bits_from(table.rows, at) & ones(table.tail_bits),
        bits_from(table.rows, at + table.tail_bits) & ones(table.entry_bits) if table.entry_bits else 0,
    )


cdef inline u64 start_of(Segments segments, u64 segment) noexcept nogil:
    return unpack(segments.starts, segment, segments.start_bits)


cdef inline int side_numbered(Segments segments, u64 number, Side* side) except -1 nogil:
    if number >= 2 * segments.count:
        return damaged()
    cdef u64 low = start_of(segments, number >> 1), high = start_of(segments, (number >> 1) + 1)
    if low > high or high > segments.vertices >> (segments.strands - 1):
        return damaged()
    side.number, side.length, side.base = number, high - low, low
    side.first = segments.strands * low + (side.length if number & 1 else 0)
    return 0


cdef inline u64 segment_hint(Segments segments, u64 base) noexcept nogil:
    """For DNA: a segment at or a little before that of the base."""
    return segments.hints[8 * (base >> segments.hint_shift)]


cdef inline u64 segment_of(Segments segments, u64 base) noexcept nogil:
    cdef u64 low = 0, high = segments.count, middle
    if segments.strands == 2:
        low = segment_hint(segments, base)
        while low < high and start_of(segments, low + 1) <= base:
            low += 1
        return low
    while high - low > 1:
        middle = (low + high) // 2
        if start_of(segments, middle) <= base:
            low = middle
        else:
            high = middle
    return low


cdef inline int side_of(Segments segments, u64 vertex, Side* side) except -1 nogil:
    side_numbered(segments, 2 * segment_of(segments, vertex >> (segments.strands - 1)), side)
    if vertex - side.first >= segments.strands * side.length:
        return damaged()
    if vertex - side.first >= side.length:
        side.number += 1
        side.first += side.length
    return 0


cdef inline int departures_from(Segments segments, u64 side, u64* low, u64* high) except -1 nogil:
    return crossings_into(&segments.departures, side ^ 1, low, high)


cdef inline i64 departure(Segments segments, u64 i, Side* head) except -1 nogil:
    """Returns the offset of the base that is read next."""
    cdef Crossing crossing = crossing_at(&segments.departures, i)
    side_numbered(segments, (crossing.tail >> 1) ^ 1, head)
    return <i64>crossing.entry if crossing.entry < head.length else damaged()


cdef inline u64 twin_of(const Side* side, u64 vertex) noexcept nogil:
    """The same base on the other strand."""
    return 4 * side.base + 2 * side.length - 1 - vertex
