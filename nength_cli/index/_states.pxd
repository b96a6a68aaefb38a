from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64

cdef enum:
    COST_BITS = 22  # a row or a vertex, of up to 40 bits, travels above the errors that it took to get there
    ANY_COST = (1 << COST_BITS) - 1


cdef class States:
    cdef u64 vertices, count
    cdef object held
    cdef int add_members(self, u64 row, u64 cost, Buffer out) except -1 nogil
    cdef i64 size(self, u64 row, Buffer scratch) except -1 nogil
    cdef void prepare(self, u64 row, int stage) noexcept nogil
