from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u32, u64

cdef enum:  # the kinds of record in a partial result
    FIRST_SPAN = 1
    SPAN = 2
    ROW = 3
    END = 4


cdef struct Record:  # `size` bytes follow it: the query's name after a FIRST_SPAN, and the text after a ROW
    u32 kind
    u32 size
    u64 number  # a span's hits, or the rank by which a row is merged
    u32 start
    u32 stop
    u32 length  # of the query
    u32 unused


cdef class Output:
    cdef Buffer text, lengths, long_lengths
    cdef public object sink
    cdef public bint measures  # whether the lengths of misses are wanted
    cdef bint partial, counts, json, spans, sparse, in_read, read_matched, read_cut
    cdef u64 most_rows, rows_left, row_start, longest
    cdef readonly u64 reads, matched, hits, cut
    cdef int span(self, const Record* span, const u8* name) except -1 nogil
    cdef int end_read(self) except -1 nogil
    cdef int open_row(self, u64 rank) except -1 nogil
    cdef int close_row(self) except -1 nogil
    cdef int drain(self) except -1 nogil
