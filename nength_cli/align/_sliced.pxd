cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.align.myers cimport Column
from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u32, u64


cdef struct Source:  # an alignment that has taken no base yet
    u64 vertex  # its first
    u32 skipped  # the letters of the next slice that come before it
    u32 cost


cdef struct Entry:  # where walks come into a side
    Side side
    u64 offset
    Column column  # the least of theirs before that base; `first` is FAR if there is none
    const u64* cells  # those of the slice's top row from this side on, until the first run has taken them
    bint queued


@cython.final
cdef class Sliced:
    cdef Segments segments
    cdef Letters letters
    cdef Buffer cells  # of the row that has been reached, where within the budget: vertex << COST_BITS | cost
    cdef Buffer following, sources, entries, heap, later
    cdef Memo entry_at
    cdef u64[4] equal  # for each base, the rows of the slice that it matches
    cdef u64 rows, rank, tidied, steps, most_steps
    cdef i64 most
    cdef void clear(self) noexcept nogil
    cdef bint is_empty(self) noexcept nogil
    cdef int add_source(self, u64 vertex, u64 skipped, u64 cost) except -1 nogil
    cdef int add_start(self, const Side* side, u64 offset) except -1 nogil
    cdef int take_letter(self, u64 at, bint backward, u64 most, bint exact) except -1 nogil
    cdef int take_slice(self, u64 at, u64 rows, bint backward, u64 most) except -1 nogil
    cdef inline int reach(self, const Side* side, u64 offset, i64 cost, u64 wanted, bint exact) except -1 nogil
    cdef Entry* enter(self, const Side* side, u64 offset, Column column) except NULL nogil
    cdef int run(self, Entry entry) except -1 nogil
    cdef int move_down(self) except -1 nogil
