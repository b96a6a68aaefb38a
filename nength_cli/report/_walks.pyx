"""What the reports of walks share: from a terminal vertex to one best alignment.

    vertex, errors --- the traceback, or with edits the wavefronts ---> Alignment ---> GAF, coverage, Bandage
"""

from nength_cli.align._alignment cimport Alignment
from nength_cli.align._traceback cimport Traceback
from nength_cli.align._wavefront cimport Wavefront
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._names cimport prefetch_name
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossings, segment_of, start_of
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native.machine cimport i64, prefetch, u8, u64, unpack
from nength_cli.report._report cimport Report, segment_near
from nength_cli.search._receiver cimport Match

from nength_cli.errors import NengthError, shown


cdef inline void prefetch_lines(const void* start, i64 stride, int back, int ahead) noexcept nogil:
    cdef int line
    for line in range(-back, ahead + 1):
        prefetch(<u8*>start + stride * line)


cdef class WalkReport(Report):
    def __init__(self, view, output, letters):
        super().__init__(view, output)
        self.traceback, self.wavefront = Traceback(self.segments, letters), Wavefront(self.segments, letters)
        self.alignment, self.lead = Alignment(self.segments), self.lead // 3

    cdef int align(self, Batch batch, const Match* match, u64 terminal) except -1 nogil:
        """The traceback has begun the match."""
        cdef u64 vertex = terminal >> COST_BITS, cost = terminal & ANY_COST, length = match.stop - match.start
        if not self.indels:
            self.traceback.begin(vertex, length, cost)
            return self.traceback.record(self.alignment) if self.traceback.next_walk() else damaged()
        if not self.wavefront.align(vertex, self.traceback.origin, length, cost, self.alignment):
            with gil:
                raise NengthError(
                    f"query {shown(batch.name(match.read))} has too many ways to match with {cost:,} edits to trace "
                    "one; allow fewer, or ask for a format with no walks"
                )
        return 0

    cdef void look_ahead(self, const Match* near, const Match* far, const u64* ends) noexcept nogil:
        """Neighbours in a graph are mostly neighbours in its file: earlier ones on +, and later ones on -."""
        cdef u64 segment = segment_near(self.segments, far, ends), vertex, first
        cdef const Crossings* table = &self.segments.crossings
        cdef i64 stride
        if segment < self.segments.count:
            prefetch_lines(self.segments.starts + (segment * self.segments.start_bits >> 3), 64, 1, 1)
            prefetch_lines(table.starts + (2 * segment * table.start_bits >> 3), 64, 1, 1)
            prefetch_name(self.segments.names, segment, False)
        if segment_near(self.segments, near, ends) < self.segments.count:
            vertex = ends[near.first] >> COST_BITS
            segment = min(segment_of(self.segments, vertex >> 1), self.segments.count - 1)
            stride = 128 * (vertex >= start_of(self.segments, segment) + start_of(self.segments, segment + 1)) - 64
            if self.segments.bases:
                prefetch_lines(self.segments.bases + (vertex >> 6), stride, 1, 3)
            prefetch_name(self.segments.names, segment, True)
            first = unpack(table.starts, 2 * segment, table.start_bits) * (table.tail_bits + table.entry_bits)
            prefetch_lines(table.rows + (first >> 3), stride, 1, 2)
