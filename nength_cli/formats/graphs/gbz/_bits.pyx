"""Decodes simple-sds's vectors. The caller has checked that each is as long as it says.

    high   1 0 1 1 0        The i-th one bit, at place p, gives the high part p - i of the i-th number,
    low    2   0 3          so with 2 low bits these are 2, 4 and 7.
"""

from nength_cli.native._buffer cimport Buffer, address, resize
from nength_cli.native.machine cimport load64, lowest_bit, u8, u64


cdef inline u64 item(const u8* words, u64 i, u64 width) noexcept:
    cdef u64 shift = i * width & 63
    cdef const u8* word = words + 8 * (i * width >> 6)
    cdef u64 found = load64(word) >> shift
    if shift + width > 64:
        found |= load64(word + 8) << 64 - shift
    return found & <u64>-1 >> 64 - width


def sparse_numbers(high_in, low_in, u64 count, u64 width, u64 last):
    """The numbers and then `last`. None unless there are `count` of them, in order."""
    cdef const u8* high = <u8*>address(high_in, 1)
    cdef const u8* low = <u8*>address(low_in, 1)
    cdef Buffer found = Buffer()
    cdef u64* numbers = <u64*>resize(found, 8 * (count + 1))
    cdef u64 at, word, part, i = 0
    for at in range(<u64>len(high_in) // 8):
        word = load64(high + 8 * at)
        while word:
            part = 64 * at + lowest_bit(word) - i
            if i == count or (part and (width == 64 or part > last >> width)):
                return None
            numbers[i] = part << (width & 63) | item(low, i, width)
            if numbers[i] > last or (i and numbers[i] < numbers[i - 1]):
                return None
            word, i = word & word - 1, i + 1
    numbers[count] = last
    return found if i == count else None


def letters(words_in, u64 count, u64 width, bytes alphabet):
    """None if an item is past the alphabet."""
    cdef const u8* words = <u8*>address(words_in, 1)
    cdef const u8* known = alphabet
    cdef Buffer found = Buffer()
    cdef u8* text = resize(found, count)
    cdef u64 i, code, size = len(alphabet)
    for i in range(count):
        code = item(words, i, width)
        if code >= size:
            return None
        text[i] = known[code]
    return found
