"""Walks that go ahead or back by one rule, for the aligners that extend a seed.

Going back, a walk reads the twin of each side, so it too counts its offsets up, and is compared with the query's
reverse complement. It follows the crossings into the true side, which with overlaps may come in part way along.
"""

from nength_cli.index._segments cimport (
    Crossing, Segments, Side, crossing_at, crossings_into, departure, departures_from, side_numbered,
)
from nength_cli.native.machine cimport i64, u64


cdef inline Side twin_side(const Side* side) noexcept nogil:
    return Side(side.number ^ 1, 4 * side.base + side.length - side.first, side.length, side.base)


cdef inline i64 next_fork(Segments segments, const Side* side, u64 offset, bint back) except -1 nogil:
    """The first offset past this one at which a walk may leave the side."""
    cdef u64 i, low, high, fork, found = side.length
    if back and segments.crossings.entry_bits:
        crossings_into(&segments.crossings, side.number ^ 1, &low, &high)
        for i in range(low, high):
            fork = side.length - crossing_at(&segments.crossings, i).entry
            found = fork if offset < fork < found else found
    return found


cdef inline int exits_at(
    Segments segments, const Side* side, u64 offset, bint back, u64* low, u64* high
) except -1 nogil:
    """A range of links to try with `take_exit`."""
    low[0] = high[0] = 0
    if back and (offset == side.length or segments.crossings.entry_bits):
        return crossings_into(&segments.crossings, side.number ^ 1, low, high)
    return departures_from(segments, side.number, low, high) if offset == side.length else 0


cdef inline i64 take_exit(
    Segments segments, u64 i, const Side* side, u64 offset, bint back, Side* head
) except -2 nogil:
    """The offset at which it reads on in `head`, or -1 if the link does not leave here."""
    if not back:
        return departure(segments, i, head)
    cdef Crossing crossing = crossing_at(&segments.crossings, i)
    if crossing.entry != side.length - offset:
        return -1
    side_numbered(segments, (crossing.tail >> 1) ^ 1, head)
    return 0 if head.length else -1
