from nength_cli.index._rows cimport Rows
from nength_cli.index._segments cimport Segments
from nength_cli.index._states cimport States
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64


cdef class Minima:
    cdef Segments segments
    cdef Rows rows
    cdef States states
    cdef Buffer better  # for each end, the number of its best neighbour if that beats it, or else its own
    cdef Buffer members
    cdef int keep(self, const u64* ends, u64 count, Buffer kept) except -1 nogil
