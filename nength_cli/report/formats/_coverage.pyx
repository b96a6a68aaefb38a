"""Coverage: what a walk adds to each segment or link, and the table that it all comes to.

    >a>b>d from 3 to 9    by segment: (a, 2) (b, 1) (d, 3)        by link: (a b, 1) (b d, 1)
"""

from libc.stdio cimport snprintf

from nength_cli.native._buffer cimport Buffer, address, append, extend, push64, room
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.native.text cimport put, put_byte, put_column, put_number
from nength_cli.report._output cimport Output
from nength_cli.report._tally cimport Count


cdef class Depth:
    def __init__(self, link_starts, links):
        self.held, self.counts = (link_starts, links), Buffer()
        if link_starts is not None:
            self.link_starts, self.links = <u32*>address(link_starts, 4), <u32*>address(links, 4)

    cdef int add_bases(self, u64 side, u64 bases) except -1 nogil:
        if bases and not self.link_starts:
            (<Count*>extend(self.counts, sizeof(Count)))[0] = Count(side >> 1, bases)
        return 0

    cdef int add_crossing(self, u64 crossing) except -1 nogil:
        cdef u64 i
        if self.link_starts:
            for i in range(self.link_starts[crossing], self.link_starts[crossing + 1]):
                (<Count*>extend(self.counts, sizeof(Count)))[0] = Count(self.links[i], 1)
        return 0

    cdef int hand_over(self, Output output, u64 cost) except -1 nogil:
        output.count(<Count*>self.counts.data, self.counts.size // sizeof(Count), cost)
        self.counts.size = 0
        return 0


def depth_rows(names, lengths_in, links_in, sums_in, double whole, u64 first, u64 stop):
    """The rows of some segments, or with `links_in` of some links, and where each row starts."""
    cdef const u8* text = <u8*>address(names.text, 1)
    cdef const i64* starts = <i64*>address(names.starts, 8)
    cdef const i64* lengths = <i64*>address(lengths_in, 8)
    cdef const int* links = NULL if links_in is None else <int*>address(links_in, 4)
    cdef const u64* sums = <u64*>address(sums_in, 8)
    cdef Buffer out = Buffer(), ends = Buffer()
    cdef u64 i, end, segment
    push64(ends, 0)
    for i in range(first, stop):
        for end in range(2 if links_in is not None else 1):
            segment = links[2 * i + end] >> 1 if links_in is not None else i
            append(out, text + starts[segment], starts[segment + 1] - starts[segment])
            if links_in is not None:
                put(out, <char*>b"\t-\t" if links[2 * i + end] & 1 else <char*>b"\t+\t")
            else:
                put_column(out, lengths[i])
                put_byte(out, 9)
        put_depth(out, sums[i] / whole / (1 if links_in is not None else max(lengths[i], 1)))
        put_byte(out, 10)
        push64(ends, out.size)
    return out, ends


cdef inline int put_depth(Buffer out, double depth) except -1:
    """As %.3f does, which is slow, and is left the cases that lie near a half."""
    cdef double scaled = min(1000 * depth, 1e9) + 0.5
    cdef u64 size, rounded = <u64>scaled
    if depth >= 1e6 or not 1e-4 < scaled - rounded < 1 - 1e-4:
        size = snprintf(<char*>room(out, 32), 32, b"%.3f", depth)
        out.size += size
        return 0
    put_number(out, rounded // 1000)
    put_byte(out, 46)
    for _ in range(3):
        put_byte(out, 48 + rounded // 100 % 10)
        rounded *= 10
    return 0
