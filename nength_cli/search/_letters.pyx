"""A batch's text, encoded for one index.

    text    A C G T N           DNA becomes planes of bits, so that a word compares 56 bases at once.
    low     0 1 1 0 .           Any other text becomes one 16-bit label a letter.
    high    0 0 1 1 .
    other   0 0 0 0 1
"""

from libc.string cimport memcpy, memset

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer, resize
from nength_cli.native.machine cimport NO_LABEL, lowest_bit, split_bases, u8, u16, u32, u64
from nength_cli.native.utf8 cimport code_point

from nength_cli.iupac import COMPLEMENTS, STANDS_FOR

cdef u8[256] complements
complements[:] = list(COMPLEMENTS)


cdef class Letters:
    def __init__(self, description, bint iupac):
        self.dna, self.unicode = description.alphabet == "dna", description.alphabet == "labels"
        self.iupac, self.label_count = iupac, len(description.letters)
        self.encoded, self.doubled, self.label_of = Buffer(), Buffer(), Buffer()
        for code, bases in STANDS_FOR.items():
            if iupac or len(bases) == 1:
                mask = sum([1 << (ord(base) >> 1 & 3) for base in bases])
                self.stands_for[ord(code)] = self.stands_for[ord(code) + 32] = mask
        cdef u64 size = 1 + max(255, ord(max(description.letters, default="A")))
        cdef u16* label_of = <u16*>resize(self.label_of, 2 * size)
        memset(label_of, 255, 2 * size)
        for label, letter in enumerate(description.letters):
            label_of[ord(letter)] = label

    cdef int encode(self, Batch batch, bint both_ways) except -1 nogil:
        """With `both_ways`, letter 2 * count - 1 - i is the complement of letter i."""
        cdef u64 i, size = batch.text.size, groups
        cdef u8* doubled
        self.text, self.count = batch.text.data, size
        if not self.dna:
            return self.encode_labels(batch)
        if both_ways:
            doubled = resize(self.doubled, 2 * size)
            memcpy(doubled, self.text, size)
            for i in range(size):
                doubled[2 * size - 1 - i] = complements[doubled[i]]
            self.text, size = doubled, 2 * size
        groups = size // 32 + 1
        cdef u32* planes = <u32*>resize(self.encoded, 28 * groups)
        self.low, self.high, self.other = <u8*>planes, <u8*>(planes + groups), <u8*>(planes + 2 * groups)
        split_bases(self.text, groups, planes, planes + groups, planes + 2 * groups)
        if self.iupac:
            self.encode_codes(planes, groups)
        return 0

    cdef void encode_codes(self, u32* planes, u64 groups) noexcept nogil:
        cdef u64 base, group, bit, other
        cdef u32* allowed
        for base in range(4):
            allowed = planes + (3 + base) * groups
            self.allows[base] = <u8*>allowed
            for group in range(groups):
                other = planes[2 * groups + group]
                allowed[group] = (planes[group] ^ (base & 1) - 1) & (planes[groups + group] ^ (base >> 1) - 1) & ~other
                while other:
                    bit, other = lowest_bit(other), other & other - 1
                    allowed[group] |= <u32>(self.stands_for[self.text[32 * group + bit]] >> base & 1) << bit

    cdef int encode_labels(self, Batch batch) except -1 nogil:
        """For an edge list, this changes each read's length from bytes to characters."""
        cdef u16* labels = <u16*>resize(self.encoded, 2 * self.count)
        cdef const u16* label_of = <u16*>self.label_of.data
        cdef u64 i, at, stop, letter, length, known = self.label_of.size // 2
        self.labels = labels
        for i in range(batch.count):
            at, stop, length = batch.reads[i].at, batch.reads[i].at + batch.reads[i].length, 0
            while at < stop:
                letter = self.text[at]
                at += code_point(self.text + at, stop - at, &letter) if letter > 127 and self.unicode else 1
                labels[batch.reads[i].at + length] = label_of[letter] if letter < known else NO_LABEL
                length += 1
            batch.reads[i].length = length
        return 0
