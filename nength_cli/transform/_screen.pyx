"""Fills a shard's screen, by walking back from every TG.

    ... A C --> T T A [T G]          Each walk of SCREENED bases sets its bits. index/screen.pxd has the layout.
    ... G G --^
"""

from nength_cli.index.screen cimport CHOOSING, SCREENED, bits_of, word_of
from nength_cli.native._buffer cimport address, check_signals
from nength_cli.native.machine cimport i64, u8, u32, u64

cdef enum:
    WAYS = 256  # links that are tried before the bases that choose a word
    G = 3
    T = 2

cdef u8[256] labels
labels[:] = [letter >> 1 & 3 if letter in b"ACGTUacgtu" else 4 for letter in range(256)]


cdef class ScreenWriter:
    cdef const u8* text
    cdef const i64* starts
    cdef const u32* firsts
    cdef const u64* rows
    cdef u64* words
    cdef u64 sides, word_count, last_entry
    cdef i64 budget, ways
    cdef object held

    def __init__(self, text, starts, crossings, words, i64 budget):
        """`budget` is for all the links that are tried."""
        self.held = text, starts, crossings, words
        self.text, self.starts = <u8*>address(text, 1), <i64*>address(starts, 8)
        self.firsts, self.rows = <u32*>address(crossings.starts, 4), <u64*>address(crossings.rows, 8)
        self.words, self.word_count, self.sides = <u64*>address(words, 8), len(words), 2 * (len(starts) - 1)
        self.budget, self.last_entry = budget, crossings.overlaps.max(initial=0)

    def fill(self):
        """Returns False if the budget ran out."""
        cdef u64 side, offset
        with nogil:
            for side in range(self.sides):
                for offset in range(self.length_of(side)):
                    if self.label(side, offset) == G:
                        self.walk(side, offset, SCREENED, 0, 0)
                if not side & 0xFFFF:
                    check_signals()
        return self.budget >= 0

    cdef inline u64 length_of(self, u64 side) noexcept nogil:
        return self.starts[(side >> 1) + 1] - self.starts[side >> 1]

    cdef inline u64 label(self, u64 side, u64 offset) noexcept nogil:
        if side & 1:
            return labels[self.text[self.starts[(side >> 1) + 1] - 1 - offset]] ^ 2
        return labels[self.text[self.starts[side >> 1] + offset]]

    cdef void walk(self, u64 side, u64 offset, u64 left, u64 low, u64 high) noexcept nogil:
        cdef u64 i, base, tail
        while True:
            base, left = self.label(side, offset), left - 1
            if base > 3 or (left == SCREENED - 2 and base != T):
                return
            low, high = low | (base & 1) << left, high | base >> 1 << left
            if not left:
                self.words[word_of(low, high, self.word_count)] |= bits_of(low, high)
                return
            if left == SCREENED - CHOOSING:
                self.ways = WAYS
            for i in range(self.firsts[side], self.firsts[side + 1] if offset <= self.last_entry else 0):
                if <u32>self.rows[i] != offset:
                    continue
                tail, self.budget, self.ways = self.rows[i] >> 32, self.budget - 1, self.ways - 1
                if self.budget < 0 or (left <= SCREENED - CHOOSING and self.ways < 0):
                    self.words[word_of(low, high, self.word_count)] = <u64>-1
                    return
                self.walk(tail, self.length_of(tail) - 1, left, low, high)
            if not offset:
                return
            offset -= 1
