cimport cython

from nength_cli.align._alignment cimport Alignment, Scoring
from nength_cli.align._letters cimport Letters
from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u8, u32, u64


cdef struct Leg:  # of a walk: from `offset` to the side's next fork
    Side side
    u32 offset
    u32 done  # the letters before it
    u32 parent
    int score  # before it
    int peak  # the best score on the way there


@cython.final
cdef class Gapless:
    cdef Segments segments
    cdef Letters letters
    cdef Buffer legs, stack
    cdef Memo scores
    cdef i64 align(
        self, const Side* side, u64 offset, bint back, u64 at, u64 count, const Scoring* scoring, Alignment out
    ) except -1 nogil
    cdef i64 align_to_text(
        self, const u8* text, u64 size, u64 at, u64 count, const Scoring* scoring, Alignment out
    ) except -1 nogil
    cdef int record(self, u64 last, u64 at, u64 count, bint is_exact, Alignment out) except -1 nogil
