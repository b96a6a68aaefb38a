"""The record of one alignment to the graph. Every aligner fills it, and every report of a walk reads it.

    query    ACGTT-TAGGC         steps    >a 2..5   >b 0..1   >d 0..6
    walk     ACGATCTAG-C         runs     3=  1X  1=  1D  3=  1I  1=
"""

cimport cython

from nength_cli.index._segments cimport Segments, span_of
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport u64


@cython.final
cdef class Alignment:
    def __init__(self, Segments segments):
        self.segments, self.steps, self.runs, self.passed = segments, Buffer(), Buffer(), Buffer()

    cdef int list_sides(self) except -1 nogil:
        """Those of the steps, and between them the empty or wholly overlapped ones that a crossing passes."""
        cdef const Step* steps = <Step*>self.steps.data
        cdef u64 i, j, low, high
        self.passed.size = 0
        for i in range(step_count(self)):
            if i and self.segments.via_count:
                span_of(self.segments.via_starts, steps[i].crossing, self.segments.via_count, &low, &high)
                for j in range(low, high):
                    push64(self.passed, self.segments.via[j])
            push64(self.passed, steps[i].side.number)
        return 0
