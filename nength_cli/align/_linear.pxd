cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.align.myers cimport Column
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u8, u32, u64


cdef struct Outcome:  # of the best alignment that ends at one letter of the text
    u32 cost  # FAR if it is over the budget
    u32 span  # the letters of the text that it takes; 0 if a neighbour is better


@cython.final
cdef class Linear:
    cdef Letters letters
    cdef Buffer equal  # for each slice and label, the rows that match
    cdef Buffer tops  # the band of the top row of each slice, and then of the last row
    cdef Buffer columns, outcomes, traces
    cdef const u8* text
    cdef i64 at, length, budget, slices, labels, size, lowest, width
    cdef int begin(self, u64 at, u64 length, u64 budget) except -1 nogil
    cdef int align(self, const u8* text, i64 size, i64 count) except -1 nogil
    cdef bint spells(self, i64 letter, i64 count, i64 place) noexcept nogil
    cdef Column* fill(self, i64 number) except NULL nogil
    cdef i64 trace(self, i64 number, const Column* columns, i64 place) noexcept nogil
