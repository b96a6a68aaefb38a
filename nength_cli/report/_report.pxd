from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._segments cimport Segments, segment_hint
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64
from nength_cli.report._output cimport Output
from nength_cli.search._minima cimport Minima
from nength_cli.search._receiver cimport Match, Receiver


cdef class Floors:
    cdef Buffer longest


cdef class Report(Receiver):
    cdef States states
    cdef Segments segments
    cdef Output output
    cdef Minima minima
    cdef Floors floors
    cdef Buffer terminals, chosen  # every vertex that a match ends at, and those that are reported
    cdef u64 last_read, lead
    cdef bint indels, on_paths, shares, may_leave_out
    cdef bint adds_nothing(self, const Match* match) noexcept nogil
    cdef i64 choose(self) except -1 nogil
    cdef void look_along(self, const u64* terminals, u64 count) noexcept nogil
    cdef int find_terminals(self, const u64* ends, u64 count) except -1 nogil
    cdef void prepare(self, const Match* matches, u64 count, const u64* ends) noexcept nogil
    cdef void look_ahead(self, const Match* near, const Match* far, const u64* ends) noexcept nogil
    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil


cdef inline u64 segment_near(Segments segments, const Match* match, const u64* ends) noexcept nogil:
    """For prefetching: about where a match with one terminal vertex ends. Otherwise past the last segment."""
    if match.count != 1 or segments.strands != 2 or ends[match.first] >> COST_BITS >= segments.vertices:
        return segments.count
    return segment_hint(segments, ends[match.first] >> COST_BITS + 1)


cdef inline u64 rank_of(Segments segments, u64 segment) noexcept nogil:
    return segments.ranks[segment] if segments.ranks else segment
