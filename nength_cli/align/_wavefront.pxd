cimport cython

from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u16, u32, u64
from nength_cli.align._letters cimport Letters

cdef enum:  # how a front came from its parent
    MATCH
    SUBSTITUTION
    INSERTION  # a letter of the query that the walk lacks
    DELETION
    CROSSING  # into another side
    ONWARD  # past an entry, in the same side


cdef struct Front:
    Side side
    u32 floor  # going back: the entry or start that it comes to next
    u32 room  # the bases up to that, or going ahead up to the end of the side
    u32 left  # the letters still to be aligned
    u32 matched  # after its step
    u32 parent
    u32 crossing
    u32 outrun  # by another of the same cost
    u16 step
    u16 moved  # it has taken a base since it came into the stretch


cdef struct Mark:  # the furthest front on a diagonal
    u64 stretch
    u64 diagonal
    u32 left
    u32 front
    u64 epoch


@cython.final
cdef class Wavefront:
    cdef Segments segments
    cdef Letters letters
    cdef Buffer fronts, pending, marks, ends
    cdef bint indels, ahead, zoned
    cdef u64 at, budget, cost, fixed, free, epoch, marked, steps
    cdef u64 level  # the first front of the current cost
    cdef u64 least_left  # of any front
    cdef i64 found  # going back: the front that has no letter left
    cdef i64 back(self, const Side* side, u64 stop, u64 at, u64 length, u64 count, u64 budget) except -1 nogil
    cdef int forth(
        self, const Side* side, u64 offset, bint moved, u64 at, u64 length, u64 done, u64 cost, u64 budget, Buffer ends
    ) except -1 nogil
    cdef int spread(self, Front* first) except -1 nogil
    cdef int visit(self, Front* front) except -1 nogil
    cdef int settle(self, Front* front) except -1 nogil
    cdef int cross(self, const Front* front, u64 number) except -1 nogil
    cdef int set_stretch(self, Front* front, u64 stop) except -1 nogil
    cdef inline u64 run(self, const Front* front, u64 most) noexcept nogil
    cdef inline Mark* mark_of(self, const Front* front) noexcept nogil
    cdef int grow_marks(self) except -1 nogil
