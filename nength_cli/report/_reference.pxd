from nength_cli.index._paths cimport Block, Paths
from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.paths._nearest cimport Nearest


cdef class Reference:
    cdef Segments segments
    cdef Paths paths
    cdef Nearest nearest
    cdef Block block
    cdef Buffer visits, name
    cdef int put_columns(self, Buffer out, Side side, u64 offset, bint json) except -1 nogil
    cdef int list_visits(self, const Side* side, u64 offset) except -1 nogil
    cdef int put_list(self, Buffer out, int column, bint json) except -1 nogil
