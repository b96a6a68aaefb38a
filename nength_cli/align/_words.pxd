cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport lowest_bit, u32, u64

cdef enum:
    WORD = 11  # letters


cdef struct Rolling:  # the last WORD bases of a text
    u32 word
    u32 count


@cython.final
cdef class Words:
    cdef Letters letters
    cdef Buffer table
    cdef u64 shift
    cdef int hold(self, u64 at, u64 length) except -1 nogil


cdef inline bint roll(Rolling* rolling, u64 mask) noexcept nogil:
    """Takes a base as its bit, or 0 for none. Returns whether there is a whole word."""
    rolling.word = (rolling.word << 2 | lowest_bit(mask | 8)) & ((1 << (2 * WORD)) - 1)
    rolling.count = rolling.count + 1 if mask else 0
    return rolling.count >= WORD


cdef inline u64* slot_of(Words words, u32 word) noexcept nogil:
    return <u64*>words.table.data + (<u32>(word * <u32>0x9E3779B1U) >> words.shift)


cdef inline u64 end_of(Words words, u32 word) noexcept nogil:
    """The letters of the query up to the end of such a word, or 0."""
    cdef u64 slot = slot_of(words, word)[0]
    return <u32>slot if slot >> 32 == word else 0
