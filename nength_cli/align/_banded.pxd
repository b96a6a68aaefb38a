cimport cython

from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64
from nength_cli.align._letters cimport Letters
from nength_cli.align.myers cimport Column

cdef enum:
    WIDEST = 20  # edits: the band and a stride of bases fit in one load of a plane
    WALKS = 48  # that are followed at once
    TOO_MANY = 1 << 20


cdef struct Walk:
    Side side
    u64 offset  # going ahead, of its next base; going back, one past that
    u64 taken  # bases
    Column column  # with no indels, only `first`, which counts the mismatches


@cython.final
cdef class Banded:
    cdef Segments segments
    cdef Letters letters
    cdef Buffer planes, ends
    cdef Walk[WALKS] walks
    cdef bint indels, ahead
    cdef u64 at, length, plane_bytes  # of the query
    cdef u64 done, left, width, count, steps
    cdef i64 most, best
    cdef int begin(self, u64 at, u64 length) except -1 nogil
    cdef u64 same_behind(self, const Side* side, u64 stop, u64 done) noexcept nogil
    cdef u64 same_ahead(self, const Side* side, u64 offset, u64 done, u64 most) noexcept nogil
    cdef i64 sweep(self, bint ahead, const Side* side, u64 offset, u64 done, u64 budget, bint moved) except -1 nogil
    cdef int lay_planes(self) except -1 nogil
    cdef inline int count_on(self, Walk* walk, u64 room) except -1 nogil
    cdef inline int align_on(self, Walk* walk, u64 room) except -1 nogil
    cdef inline int arrive(self, const Side* side, u64 offset, i64 cost) except -1 nogil
    cdef int add(self, const Walk* walk) except -1 nogil
