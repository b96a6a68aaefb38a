"""Coverage: what a walk adds to each segment or link, and the table that it all comes to.

    >a>b>d from 3 to 9    by segment: (a, 2) (b, 1) (d, 3)        by link: (a b, 1) (b d, 1)
"""

from libc.stdio cimport snprintf

from nength_cli.align._alignment cimport Step, step_count
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._states cimport ANY_COST
from nength_cli.native._buffer cimport Buffer, address, append, extend, push64, room
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.native.text cimport put, put_byte, put_column, put_number
from nength_cli.report._tally cimport Count
from nength_cli.report._walks cimport WalkReport
from nength_cli.search._receiver cimport Match


cdef class Covering(WalkReport):
    cdef const u32* link_starts  # for each crossing, into `links`; NULL when segments are counted
    cdef const u32* links
    cdef Buffer counts
    cdef object held

    def __init__(self, view, output, letters, link_starts, links):
        super().__init__(view, output, letters)
        self.held, self.counts = (link_starts, links), Buffer()
        if link_starts is not None:
            self.link_starts, self.links = <u32*>address(link_starts, 4), <u32*>address(links, 4)

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef const Step* step
        cdef u64 i, j, k
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        self.counts.size = 0
        for i in range(count):
            self.align(batch, match, terminals[i])
            for j in range(step_count(self.alignment)):
                step = <Step*>self.alignment.steps.data + j
                if not self.link_starts:
                    k = step.stop - step.entry
                    (<Count*>extend(self.counts, sizeof(Count)))[0] = Count(step.side.number >> 1, k)
                elif j:
                    for k in range(self.link_starts[step.crossing], self.link_starts[step.crossing + 1]):
                        (<Count*>extend(self.counts, sizeof(Count)))[0] = Count(self.links[k], 1)
        count = self.counts.size // sizeof(Count)
        return self.output.count(<Count*>self.counts.data, count, terminals[0] & ANY_COST, False)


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
