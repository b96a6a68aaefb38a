from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u32, u64
from nength_cli.report._output cimport Output


cdef class Depth:
    cdef const u32* link_starts  # for each crossing, into `links`; NULL when segments are counted
    cdef const u32* links
    cdef Buffer counts
    cdef object held
    cdef int add_bases(self, u64 side, u64 bases) except -1 nogil
    cdef int add_crossing(self, u64 crossing) except -1 nogil
    cdef int hand_over(self, Output output, u64 cost) except -1 nogil
