cimport cython

from nength_cli.index._paths cimport Block, Paths
from nength_cli.index._segments cimport Segments
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u8, u32, u64


cdef struct Way:  # to a side's last base, from the nearest reference base before it
    u32 steps  # + 1; 0 until it is looked for, and NONE if there is no way
    u32 source  # the reference side whose last base that is


@cython.final
cdef class Nearest:
    cdef Paths paths
    cdef Segments segments
    cdef const u8* chosen  # for each path
    cdef u64* masks  # for each block of slots: whether it has been looked at, and its slots on the reference
    cdef Way* ways
    cdef Block block
    cdef Buffer open_sides, edges, heap
    cdef list held
    cdef int on_reference(self, u64 side) except -1 nogil
    cdef i64 steps_to(self, u64 side) except -1 nogil
    cdef int collect(self, u64 side) except -1 nogil
