cimport cython

from nength_cli.align._affine cimport Affine, Source
from nength_cli.align._alignment cimport Alignment, Scoring
from nength_cli.align._gapless cimport Gapless
from nength_cli.align._letters cimport Letters
from nength_cli.index._segments cimport Segments
from nength_cli.native.machine cimport i64, u8, u64


cdef enum:
    ANY_LOSS = 1 << 20


cdef struct Effort:
    i64 drop  # how far below its best an extension may fall; 0 for no gaps at all
    i64 bridge  # the same for another try where a long one ends, which may cross a large gap; or 0
    i64 most_loss  # on either side; a short alignment that falls further short of a perfect one is of no interest


@cython.final
cdef class LocalAligner:
    cdef Segments segments
    cdef Letters letters  # encoded both ways
    cdef Gapless gapless
    cdef Affine affine
    cdef Scoring scoring
    cdef Alignment left, right, alignment
    cdef bint is_best  # no gap could make the alignment better
    cdef i64 align(self, u64 vertex, u64 at, u64 length, u64 done, Effort effort) except? -1 nogil
    cdef i64 align_to_text(
        self, const u8* text, const u8* turned_text, u64 size, u64 before, u64 at, u64 length, u64 done, Effort effort
    ) except -1 nogil
    cdef int one_way(self, Source source, u64 at, u64 count, Effort effort, Alignment out) except -1 nogil
    cdef int extend(self, Source source, u64 at, u64 count, Effort effort, Alignment out) except -1 nogil


cdef inline u64 turned(Letters letters, u64 stop) noexcept nogil:
    """Where the reverse complement of the letters before `stop` begins."""
    return 2 * letters.count - stop
