from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u32, u64
from nength_cli.paths._occurrences cimport Occurrences


cdef class Counter:
    cdef Occurrences occurrences
    cdef const u32* columns
    cdef Buffer counts
    cdef object held
    cdef int count(self, u64 vertex, u64 most) except -1 nogil
