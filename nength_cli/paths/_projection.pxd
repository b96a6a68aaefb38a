cimport cython

from nength_cli.align._alignment cimport Alignment
from nength_cli.align._letters cimport Letters
from nength_cli.align._local cimport LocalAligner
from nength_cli.align._words cimport Words
from nength_cli.native._buffer cimport Buffer
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.paths._coordinates cimport Coordinates, Position


cdef struct Anchor:  # letters of a read that lie on the reference with no gap
    Position position  # of the first
    i64 letter
    i64 size
    u64 segment  # on the reference, and near
    i64 score  # of the best chain that ends with it
    u32 before  # in that chain
    u32 used


cdef struct Part:  # one alignment to the reference
    u32 path
    bint reverse
    i64 start  # in the path
    i64 stop
    i64 first  # the letters first..last - 1 of the read
    i64 last
    i64 score  # roughly
    u64 edits
    u64 runs  # in `cigars`: M as MATCH, I and D, along the reference
    u64 run_count
    u64 md  # in `mds`
    u64 md_size
    bint is_ambiguous  # the reference passes the same walk elsewhere


@cython.final
cdef class Projector:
    cdef Coordinates coordinates
    cdef LocalAligner aligner
    cdef readonly Letters letters
    cdef Words words
    cdef Memo votes
    cdef Alignment built
    cdef Buffer parts, cigars, mds  # what has been projected since `clear`
    cdef Buffer anchors, chain, forward, backward
    cdef i64 at, length, least_score
    cdef Position window  # of the first base of `text`
    cdef i64 window_size
    cdef const u8* text  # the reference as the read meets it
    cdef const u8* turned_text
    cdef void clear(self) noexcept nogil
    cdef i64 project(self, Alignment alignment, i64 at, i64 length, const Anchor* beside, Position near) except -1 nogil
    cdef i64 list_anchors(self, Alignment alignment) except -1 nogil
    cdef int add_anchor(self, Position position, i64 letter, i64 size, u64 segment) except -1 nogil
    cdef int best_chain(self, Position near) except -1 nogil
    cdef int add_part(self, i64 first, i64 last, bint is_exact) except -1 nogil
    cdef int open_window(self, Position start, i64 stop, u64 segment) except -1 nogil
    cdef i64 mismatches(self, i64 letter, i64 along, i64 size) noexcept nogil
    cdef int bridge(self, i64 letter, i64 letters, i64 along, i64 bases) except -1 nogil
    cdef int reach(self, i64 letter, i64 letters, i64 along, i64 bases, bint back) except -1 nogil
    cdef int add_runs(self, Alignment half, bint back) except -1 nogil
    cdef int finish(self, Part* part) except -1 nogil
    cdef i64 look_between(
        self, i64 at, i64 first, i64 last, Position start, i64 stop, u64 segment, Anchor* found
    ) except -1 nogil
