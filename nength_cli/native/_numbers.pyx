"""Arrays of numbers, made small.

    packed         5 1 6, at 3 bits each      101 100 011, low bit first
    differences    100 102 104 101            100 +2 +2 -3, a byte for each small one
"""

from nength_cli.native._buffer cimport Buffer, address, resize, room
from nength_cli.native.machine cimport Packer, i64, pack_next, u8, u32, u64, unpack
from nength_cli.native.varints cimport folded, read_number, unfolded, write_number


def pack_numbers(numbers, u64 width, seconds_in=None, u64 second_width=0):
    """Takes 32-bit or 64-bit numbers, and perhaps a 64-bit one to go after each. No width is over 56."""
    cdef const u64* seconds = <u64*>address(seconds_in, 8) if second_width else NULL
    cdef bint wide = numbers.itemsize == 8
    cdef const u8* source = <u8*>address(numbers, 8 if wide else 4)
    cdef u64 i, count = len(numbers)
    cdef Buffer packed = Buffer()
    cdef Packer packer = Packer(resize(packed, (count * (width + second_width) + 7) // 8), 0, 0)
    for i in range(count):
        pack_next(&packer, width, (<u64*>source)[i] if wide else (<u32*>source)[i])
        if seconds:
            pack_next(&packer, second_width, seconds[i])
    return packed


def unpack_numbers(packed, u64 width, u64 count):
    """As 64-bit numbers. `packed` is in a Buffer or an index, which may be read past its end."""
    if count * width > 8 * <u64>len(packed):
        raise ValueError("too few packed numbers")
    cdef const u8* source = <u8*>address(packed, 1)
    cdef Buffer found = Buffer()
    cdef u64* numbers = <u64*>resize(found, 8 * count)
    cdef u64 i
    for i in range(count):
        numbers[i] = unpack(source, i, width)
    return found


def as_differences(numbers_in):
    """Takes 32-bit numbers."""
    cdef const u32* numbers = <u32*>address(numbers_in, 4)
    cdef u64 i, first, count = len(numbers_in)
    cdef i64 last = 0
    cdef Buffer out = Buffer()
    cdef u8* at
    room(out, count + count // 8)  # enough for the usual small differences, so that it seldom grows
    for first in range(0, count, 4096):
        at = room(out, 5 * 4096)
        for i in range(first, min(first + 4096, count)):
            at = write_number(at, folded(numbers[i] - last))
            last = numbers[i]
        out.size = at - out.data
    return out


def from_differences(differences):
    cdef const u8* at = <u8*>address(differences, 1)
    cdef const u8* end = at + <u64>len(differences)
    cdef Buffer out = Buffer()
    cdef u32* numbers = <u32*>resize(out, 4 * (end - at))
    cdef u32 last = 0
    if at < end and (end - 1)[0] >= 128:
        raise ValueError("the last number is cut short")
    while at < end:
        last += unfolded(read_number(&at))
        numbers[0] = last
        numbers += 1
    out.size = <u8*>numbers - out.data
    return out
