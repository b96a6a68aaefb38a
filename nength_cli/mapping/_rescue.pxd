cimport cython

from nength_cli.align._words cimport Words
from nength_cli.index._segments cimport Segments
from nength_cli.mapping._candidates cimport Candidates
from nength_cli.native._buffer cimport Buffer
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u32, u64


cdef struct Link:  # two candidates that face each other along some walk
    u32[2] candidates  # of the first mate and of the second
    i64 fragment


@cython.final
cdef class Rescue:
    cdef Segments segments
    cdef Words words
    cdef Buffer links, queue
    cdef Memo seen
    cdef u64 held  # where the letters of `words` are, or -1
    cdef int scout(
        self, Candidates known, u64 number, Candidates lost, bint lost_is_second, i64 longest
    ) except -1 nogil
