cimport cython

from nength_cli.align._banded cimport Banded
from nength_cli.align._sliced cimport Sliced
from nength_cli.index._segments cimport Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u32, u64
from nength_cli.search._matcher cimport WAVE
from nength_cli.search.seed._neighbourhood cimport Anchor, Neighbourhood, Piece


cdef struct Attempt:  # at one task
    u64 at
    u32 length
    u32 budget
    const Piece* pieces
    u32 piece_count
    u32 dropped  # its work or its ends have grown too large, and its anchors are ignored
    u64 work
    u64 first  # of its ends
    u64 count
    u64 anchors_left  # before stepping through the rows is less work


@cython.final
cdef class Verifier(Neighbourhood):
    cdef Banded banded
    cdef Sliced sliced
    cdef Attempt[WAVE] attempts
    cdef Buffer ends, sides, starts
    cdef Buffer deferred  # anchors of one attempt, in the order of their pieces and each with its vertex's twin
    cdef u64 most_work, work_a_letter, most_bytes
    cdef bint only_whether
    cdef int finish(self) except -1 nogil
    cdef int check(self, const Anchor* anchor, const Side* side, Attempt* attempt) except -1 nogil
    cdef inline bint is_banded(self, const Attempt* attempt) noexcept nogil
    cdef inline int sweep(self, const Anchor* anchor, const Side* side, const Attempt* attempt) except -1 nogil
    cdef int check_deferred(self) except -1 nogil
    cdef void open_sliced(self, const Attempt* attempt) noexcept nogil
    cdef int align_from_starts(self, Attempt* attempt) except -1 nogil
    cdef int try_everywhere(self, Attempt* attempt) except -1 nogil
    cdef i64 lengthen(self, Attempt* attempt, u64 length, Buffer ends) except -1 nogil
    cdef int account(self, Attempt* attempt, u64 before) except -1 nogil
