"""The short words of one query, for finding it in a stretch of the graph that is known already.

    query    ACGTTGCAAGTC        ACGTTGCAAGT -> 11, CGTTGCAAGTC -> 12

A word that falls on another's slot is lost, which costs little, since a match has many.
"""

cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport highest_bit, u64


@cython.final
cdef class Words:
    def __init__(self, Letters letters):
        self.letters, self.table = letters, Buffer()

    cdef int hold(self, u64 at, u64 length) except -1 nogil:
        cdef u64 i, bits = min(highest_bit(length | 1) + 2, 2 * WORD)
        cdef Rolling rolling = Rolling(0, 0)
        self.table.zeroed(8 << bits)
        self.shift = 32 - bits
        for i in range(length):
            if roll(&rolling, self.letters.stands_for[self.letters.text[at + i]]):
                slot_of(self, rolling.word)[0] = <u64>rolling.word << 32 | (i + 1)
        return 0
