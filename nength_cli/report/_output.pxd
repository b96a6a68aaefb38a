from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u16, u32, u64
from nength_cli.report._tally cimport Count, Tally

cdef enum:  # the kinds of record in a partial result
    FIRST_SPAN = 1
    SPAN = 2
    ROW = 3
    END = 4
    COUNTS = 5


cdef struct Record:  # `size` bytes follow: a query's name after a FIRST_SPAN, text after a ROW, or some Counts
    u16 kind
    u16 skipped  # the queries that were left out before a FIRST_SPAN, or 1 if any may have been before the END
    u32 size
    u64 number  # a span's hits, or the rank by which a row is merged
    u32 start
    u32 stop
    u32 length  # of the query
    u32 errors  # of a row, or a span's fewest


cdef class Output:
    cdef Buffer text, lengths, long_lengths, name
    cdef Buffer held, costs  # with --max-hits and errors: where each row starts, and how many there are of each cost
    cdef readonly Tally tally
    cdef public object sink
    cdef public bint measures  # whether the lengths of misses are wanted
    cdef bint partial, counts, json, spans, sparse, best, ranked, tallies, in_read, read_matched, read_cut, read_carried
    cdef bint row_is_sized
    cdef u64 most_rows, rows_left, row_start, row_cost, longest, kmer, read_length, found, reached
    cdef readonly u64 reads, matched, hits, cut, rows, longest_read
    cdef readonly u64 carried  # in a report about paths, the reads that any path carries
    cdef int span(self, const Record* span, const u8* name) except -1 nogil
    cdef int end_read(self) except -1 nogil
    cdef int open_row(self, u64 rank, u64 cost) except -1 nogil
    cdef int close_row(self) except -1 nogil
    cdef int count(self, const Count* counts, u64 size, u64 cost, bint in_row) except -1 nogil
    cdef int keep_best_rows(self) except -1 nogil
    cdef int drain(self) except -1 nogil
