cimport cython

from nength_cli.mapping._candidates cimport Candidate, Candidates
from nength_cli.native.machine cimport i64, u64
from nength_cli.paths._coordinates cimport Coordinates, Position
from nength_cli.paths._projection cimport Projector


@cython.final
cdef class Places:
    cdef Coordinates coordinates
    cdef Projector projector
    cdef i64 least_score
    cdef int find(self, Candidates read, u64 number) except -1 nogil
    cdef int find_beside(self, Candidates read, Candidate* own, i64 anchored) except -1 nogil
    cdef int look(
        self, Candidates read, Candidate* own, Position around, i64 reach, u64 segment, i64 least
    ) except -1 nogil
    cdef int settle(self, Candidates read, i64 margin) except -1 nogil
    cdef i64 count_alleles(self, Candidates read, Candidate* own) except -1 nogil
    cdef int leave_the_drifting(self, Candidates read) except -1 nogil
    cdef int set_aside(self, Candidates read) except -1 nogil
