cimport cython

from nength_cli.align._alignment cimport Alignment
from nength_cli.align._letters cimport Letters
from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u16, u32, u64


cdef struct Front:
    Side side
    u32 floor  # the entry or start of the side that it comes to next
    u32 room  # the bases down to that
    u32 left  # the letters still to be aligned
    u32 matched  # after its step
    u32 parent
    u32 crossing
    u32 outrun  # by another of the same cost
    u16 step  # how it came from its parent
    u16 moved  # it has taken a base since it came into the stretch


@cython.final
cdef class Wavefront:
    cdef Segments segments
    cdef Letters letters
    cdef Buffer fronts, pending
    cdef Memo furthest  # for each diagonal of each stretch: the fewest letters left << 32 | that front
    cdef u64 at, budget, cost, most_fronts
    cdef u64 level  # the first front of the current cost
    cdef i64 found  # the front that has no letter left
    cdef int align(self, u64 vertex, u64 at, u64 length, u64 budget, Alignment alignment) except -1 nogil
    cdef int spread(self, u64 vertex, u64 at, u64 length, u64 budget, u64 lag) except -1 nogil
    cdef int visit(self, Front* front) except -1 nogil
    cdef int settle(self, Front* front) except -1 nogil
    cdef int cross(self, const Front* front, u64 number) except -1 nogil
    cdef int set_stretch(self, Front* front, u64 stop) except -1 nogil
    cdef inline u64 run(self, const Front* front, u64 most) noexcept nogil
    cdef int record(self, Alignment alignment) except -1 nogil
