"""Picks rGFA's tags out of the notes of segments.

    LN:i:8  SN:Z:chr1  SO:i:10  SR:i:0      ->      segment, the number of chr1, 10, 0
"""

from libc.string cimport memchr, memcmp

from nength_cli.formats.graphs._table cimport Names
from nength_cli.native._buffer cimport Buffer, address, push64
from nength_cli.native.machine cimport i64, u8, u64


def stable_pieces(Names names, notes, u64 segment):
    """Four 64-bit numbers for each segment with a stable name. An offset or rank that cannot be read is -1."""
    cdef const u8* at = <u8*>address(notes, 1)
    cdef const u8* end = at + <u64>len(notes)
    cdef const u8* line_end
    cdef const u8* tag
    cdef Buffer found = Buffer()
    cdef i64 name, offset, rank
    while at < end:
        line_end, name, offset, rank = <const u8*>memchr(at, 10, end - at) if at[0] != 10 else at, -1, -1, -1
        while at < line_end:
            tag = at + 1
            at = tag
            while at < line_end and at[0] != 9:
                at += 1
            if at - tag > 5 and tag[0] == 83:
                if name < 0 and not memcmp(tag, b"SN:Z:", 5):
                    name = names.intern(tag + 5, at - tag - 5)
                elif offset < 0 and not memcmp(tag, b"SO:i:", 5):
                    offset = whole_number(tag + 5, at)
                elif rank < 0 and not memcmp(tag, b"SR:i:", 5):
                    rank = whole_number(tag + 5, at)
        if name >= 0:
            push64(found, segment)
            push64(found, name)
            push64(found, offset)
            push64(found, rank)
        at, segment = line_end + 1, segment + 1
    return found


cdef inline i64 whole_number(const u8* at, const u8* end) noexcept:
    cdef i64 number = 0
    at += at[0] == 43
    if not 0 < end - at < 19:
        return -1
    while at < end:
        if <u8>(at[0] - 48) > 9:
            return -1
        number = 10 * number + at[0] - 48
        at += 1
    return number
