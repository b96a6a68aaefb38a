cimport cython

from nength_cli.index._paths cimport Block, Paths
from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64
from nength_cli.search._letters cimport Letters

cdef enum:
    REMEMBERED = 12


cdef struct Trail:  # a comparison on its way back through the query and along a path
    Side side
    u64 bit  # the side's slot in its block
    u64 stop  # the side is read up to here
    u64 left  # the letters up to that point
    u64 cost
    bint moved
    int state


cdef struct Shortcut:  # the trail of every route that agrees with `pattern` in the slots of `seen`
    u64 seen
    u64 pattern
    Trail trail


@cython.final
cdef class Occurrences:
    cdef Paths paths
    cdef Segments segments
    cdef Letters letters
    cdef Buffer found, by_route
    cdef Block block, other
    cdef u64 budget, at
    cdef Shortcut[REMEMBERED] shortcuts
    cdef int find(self, const u64* terminals, u64 count, u64 at, u64 length) except -1 nogil
    cdef int add_passes(self, u64 vertex, u64 length) except -1 nogil
    cdef int follow(self, u64 block, u64 mask, bint backward, Trail* trail) except -1 nogil
    cdef int compare(self, Trail* trail, u64 entry) except -1 nogil
    cdef i64 finish(self, u64 i, bint reverse, Trail trail) except -1 nogil
