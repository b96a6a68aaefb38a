cimport cython

from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer, extend, push64
from nength_cli.native.machine cimport u64

cdef enum:  # a run of an alignment is its length << 2 | one of these
    MATCH
    SUBSTITUTION
    INSERTION  # letters of the query that the walk lacks
    DELETION


cdef struct Step:  # the bases entry..stop - 1 of a side. All steps but the last stop at the side's end.
    Side side
    u64 entry
    u64 stop
    u64 crossing  # into it, unless it is the first


@cython.final
cdef class Alignment:
    cdef Segments segments
    cdef Buffer steps, runs
    cdef Buffer passed  # what `list_sides` found
    cdef u64 at  # of the first letter
    cdef u64[4] counts  # of each operation
    cdef int list_sides(self) except -1 nogil


cdef inline void begin_alignment(Alignment alignment, u64 at) noexcept nogil:
    alignment.at, alignment.steps.size, alignment.runs.size = at, 0, 0
    alignment.counts[MATCH] = alignment.counts[SUBSTITUTION] = 0
    alignment.counts[INSERTION] = alignment.counts[DELETION] = 0


cdef inline int add_step(Alignment alignment, const Side* side, u64 entry, u64 stop, u64 crossing) except -1 nogil:
    (<Step*>extend(alignment.steps, sizeof(Step)))[0] = Step(side[0], entry, stop, crossing)
    return 0


cdef inline int add_run(Alignment alignment, u64 operation, u64 length) except -1 nogil:
    """Joins it to the last if that is of its kind."""
    cdef u64* last = <u64*>(alignment.runs.data + alignment.runs.size) - 1
    alignment.counts[operation] += length
    if alignment.runs.size and last[0] & 3 == operation:
        last[0] += length << 2
    elif length:
        push64(alignment.runs, length << 2 | operation)
    return 0


cdef inline u64 step_count(Alignment alignment) noexcept nogil:
    return alignment.steps.size // sizeof(Step)


cdef inline u64 edits_of(Alignment alignment) noexcept nogil:
    return alignment.counts[SUBSTITUTION] + alignment.counts[INSERTION] + alignment.counts[DELETION]


cdef inline u64 bases_taken(Alignment alignment) noexcept nogil:
    return alignment.counts[MATCH] + alignment.counts[SUBSTITUTION] + alignment.counts[DELETION]
