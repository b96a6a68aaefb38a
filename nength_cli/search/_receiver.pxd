from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native.machine cimport u32, u64


cdef struct Match:
    u32 read
    u32 start  # the letters start..stop - 1 of the read
    u32 stop
    u32 count  # of the rows that it ends in; 0 for a miss
    u32 budget  # the errors that it was allowed
    u64 first  # the place of the first of them in `ends`


cdef class Receiver:
    cdef bint measures  # it wants to know how far a miss matched
    cdef readonly bint only_whether  # it does not look at the rows that a match ends in
    cdef bint only_first  # nor at any more of a read's matches than one
    cdef bint only_best  # nor at rows with more errors than the fewest
    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil
