cimport cython

from nength_cli.index._segments cimport Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u32, u64
from nength_cli.align._wavefront cimport Wavefront
from nength_cli.search._matcher cimport WAVE
from nength_cli.search.seed._neighbourhood cimport Anchor, Neighbourhood
from nength_cli.align._banded cimport Banded


cdef struct Attempt:  # into one task
    u64 at
    u32 length
    u32 budget
    u32 furthest  # the most letters that any walk from an anchor has matched
    u32 dropped  # its work or its ends have grown too large, and its anchors are ignored
    u64 work
    u64 first  # of its ends
    u64 count
    u64 anchors_left  # before stepping through the rows is less work


@cython.final
cdef class Verifier(Neighbourhood):
    cdef Wavefront aligner
    cdef Banded banded
    cdef Attempt[WAVE] attempts
    cdef Buffer ends, sides
    cdef u64 most_work, work_a_letter, most_bytes
    cdef bint only_whether, measures
    cdef int check(self, const Anchor* anchor, const Side* side, Attempt* attempt) except -1 nogil
    cdef inline int sweep(self, const Anchor* anchor, const Side* side, const Attempt* attempt) except -1 nogil
    cdef int try_everywhere(self, Attempt* attempt) except -1 nogil
    cdef int account(self, Attempt* attempt, u64 before) except -1 nogil
