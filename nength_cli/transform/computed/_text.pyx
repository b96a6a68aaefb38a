"""The bases of one strand as planes of bits, with the segments that they are in.

    text    A C G N T | G A
    low     0 1 1 0 0   1 0        An ambiguity code is stored as A, and marked in a word of `others`.
    high    0 0 1 0 1   1 0        Only a block that has one has such a word.
    stops   1 0 0 0 0   1 0
"""

from libc.string cimport memcpy, memset

from nength_cli.index.layout cimport TextBlock
from nength_cli.native._buffer cimport Buffer, address, push64
from nength_cli.native.machine cimport count_bits, i64, split_bases, u8, u32, u64


cdef class TextWriter:
    cdef readonly Buffer others
    cdef readonly u64 other_count
    cdef const u8* text
    cdef const i64* starts
    cdef u64 bases, segments, segment
    cdef object held

    def __init__(self, text, starts):
        self.held, self.bases, self.segments, self.others = (text, starts), len(text), len(starts) - 1, Buffer()
        self.text, self.starts = <u8*>address(text, 1), <i64*>address(starts, 8)
        push64(self.others, 0)

    def blocks(self, u64 first, u64 stop):
        """To be asked for in order."""
        cdef Buffer out = Buffer()
        cdef TextBlock* block = <TextBlock*>out.zeroed(sizeof(TextBlock) * (stop - first))
        cdef u8[64] letters
        cdef u64 base, other
        for base in range(64 * first, min(64 * stop, self.bases), 64):
            memset(letters, 65, 64)
            memcpy(letters, self.text + base, min(self.bases - base, 64))
            split_bases(letters, 2, <u32*>&block.low, <u32*>&block.high, <u32*>&other)
            if other:
                self.other_count += count_bits(other)
                block.low, block.high = block.low & ~other, block.high & ~other
                if other != (<u64*>self.others.data)[self.others.size // 8 - 1]:
                    push64(self.others, other)
                block.others = self.others.size // 8 - 1
            while <u64>self.starts[self.segment + 1] <= base:
                self.segment += 1
            block.segment = self.segment
            block.stops = <u64>self.starts[self.segment] == base
            while self.segment + 1 < self.segments and <u64>self.starts[self.segment + 1] < base + 64:
                self.segment += 1
                block.stops |= <u64>1 << (self.starts[self.segment] & 63)
            block += 1
        if stop * 64 > self.bases >= first * 64:
            (<TextBlock*>out.data)[self.bases // 64 - first].stops |= <u64>1 << (self.bases & 63)
        return out
