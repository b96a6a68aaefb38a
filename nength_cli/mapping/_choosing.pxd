cimport cython

from nength_cli.mapping._candidates cimport Candidate, Candidates
from nength_cli.mapping._extending cimport Extending
from nength_cli.mapping._places cimport Places
from nength_cli.mapping._rescue cimport Rescue
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64


cdef struct Fragments:
    i64 longest
    double mean
    double spread  # 0 until they have been learned


cdef struct Pairing:
    i64[2] candidates  # or -1
    i64 total
    i64 fragment  # 0 unless they are a proper pair


@cython.final
cdef class Choosing:
    cdef Extending extending
    cdef Places places
    cdef Rescue rescue
    cdef Fragments fragments
    cdef Pairing pairing
    cdef Buffer order
    cdef i64 least_score, chance, secondaries
    cdef int pair(self, Candidates first, Candidates second) except -1 nogil
    cdef int add_up(self, Candidates first, Candidates second) except -1 nogil
    cdef int discount(self, Candidates read, i64 way) except -1 nogil
    cdef void offer(self, Candidates first, Candidates second, u64 one, u64 other, i64 fragment) noexcept nogil
    cdef i64 unseen(self, Candidates read, i64 number) except? -1 nogil
    cdef int choose_single(self, Candidates read) except -1 nogil
    cdef int choose_pair(self, Candidates first, Candidates second) except -1 nogil
    cdef i64 quality(self, Candidates read, u64 number, i64 unseen, bint alone) noexcept nogil
    cdef int report(self, Candidates read, u64 primary, i64 quality) except -1 nogil
    cdef inline bint counts(self, const Candidate* own, u64 number) noexcept nogil


cdef inline i64 margin_of(Candidates read) noexcept nogil:
    """A candidate that is further below the best can neither win with its mate's help, nor lower a quality."""
    return read.scoring.match * (36 + read.length // 32)
