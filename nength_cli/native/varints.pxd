"""LEB128: seven bits to a byte, low bits first, with the top bit set on all but the last byte."""

from nength_cli.native.machine cimport i64, u8, u64


cdef inline u64 read_number(const u8** at) noexcept nogil:
    """Reads at most 7 bytes."""
    cdef u64 number = 0, shift = 0, byte = 128
    while byte >= 128 and shift < 49:
        byte = at[0][0]
        at[0] += 1
        number |= (byte & 127) << shift
        shift += 7
    return number


cdef inline u8* write_number(u8* at, u64 number) noexcept nogil:
    while number >= 128:
        at[0] = number & 127 | 128
        at += 1
        number >>= 7
    at[0] = number
    return at + 1


cdef inline u64 folded(i64 difference) noexcept nogil:
    """0, -1, 1, -2 ... as 0, 1, 2, 3 ..."""
    return <u64>difference << 1 ^ <u64>(difference >> 63)


cdef inline i64 unfolded(u64 number) noexcept nogil:
    return <i64>(number >> 1) ^ -<i64>(number & 1)
