from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u32, u64


cdef struct Count:
    u32 column
    u32 count


cdef class Tally:
    cdef readonly u64 columns, total
    cdef int begin_span(self, u64 hits) except -1 nogil
    cdef int add(self, const Count* counts, u64 size, Buffer text) except -1 nogil
    cdef int end_read(self, Buffer name, u64 length, Buffer text) except -1 nogil
