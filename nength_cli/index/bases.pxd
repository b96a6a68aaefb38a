"""The bases of a side, up to SPAN at a time, from either kind of index."""

from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Segments, Side, segment_of, side_numbered
from nength_cli.index.layout cimport BaseBlock, TextBlock
from nength_cli.native.machine cimport i64, ones, reverse_bits, store64, u8, u64

cdef enum:
    SPAN = 56


cdef struct Bases:  # the first is lowest, and the bits past those asked for are arbitrary
    u64 low
    u64 high
    u64 other  # N and the other ambiguity codes


cdef inline u64 joined(u64 lower, u64 upper, u64 shift) noexcept nogil:
    """64 bits of two words, from bit `shift` of the lower one on."""
    return lower >> shift | upper << 1 << 63 - shift


cdef inline u64 others_in(Segments segments, const TextBlock* block) noexcept nogil:
    return segments.others[min(block.others, segments.other_count - 1)]


cdef inline Bases text_from(Segments segments, u64 base, bint reverse) noexcept nogil:
    """64 bases of computed rows: from this one on, or the complements from this one back."""
    cdef u64 shift = base + reverse & 63
    cdef const TextBlock* block = segments.text + (base + reverse >> 6) - reverse
    cdef Bases bases = Bases(joined(block.low, block[1].low, shift), joined(block.high, block[1].high, shift), 0)
    if block.others | block[1].others:
        bases.other = joined(others_in(segments, block), others_in(segments, block + 1), shift)
        bases.other = reverse_bits(bases.other) if reverse else bases.other
    if reverse:
        bases.low, bases.high = reverse_bits(bases.low), ~reverse_bits(bases.high)
    return bases


cdef inline Bases stored_from(Segments segments, u64 vertex, u64 count) noexcept nogil:
    """The singleton rows hold the label of the next vertex. `other` marks where they break."""
    cdef const BaseBlock* block = segments.bases + (vertex - (vertex > 0) >> 6)
    cdef const BaseBlock* last = segments.bases + (segments.vertices - 1 >> 6)
    cdef u64 shift = vertex - 1 & 63
    if vertex == 0:
        shift = segments.vertices - 1 & 63
        return Bases(
            block.low << 1 | last.low >> shift & 1, block.high << 1 | last.high >> shift & 1, block.breaks << 1
        )
    last = block + (shift + count > 64)
    return Bases(
        joined(block.low, last.low, shift), joined(block.high, last.high, shift),
        joined(block.breaks, last.breaks, shift),
    )


cdef inline Bases bases_of(Segments segments, const Side* side, u64 offset, u64 count) noexcept nogil:
    cdef bint reverse = side.number & 1
    if segments.text:
        return text_from(segments, side.base + (side.length - 1 - offset if reverse else offset), reverse)
    cdef Bases bases = stored_from(segments, side.first + offset, count)
    if (bases.low | bases.high) & ones(count) and not bases.other & ones(count) & ~<u64>1:
        bases.other = 0
    else:
        # Stored rows hold an ambiguity code as A on both strands, where a real A would face a T.
        offset = 2 * (side.base + side.length) - (side.length if reverse else 0) - offset - count
        bases.other = ~(bases.high ^ reverse_bits(stored_from(segments, offset, count).high) >> 64 - count)
    return bases


cdef inline u64 as_bytes(u64 bits) noexcept nogil:
    """Each of the low 8 bits as a byte."""
    bits = (bits & 255) * <u64>0x0101010101010101ULL & <u64>0x8040201008040201ULL
    return (bits + <u64>0x7F7F7F7F7F7F7F7FULL) >> 7 & <u64>0x0101010101010101ULL


cdef inline void put_bases(Segments segments, const Side* side, u64 offset, u64 count, u8* out) noexcept nogil:
    """As upper-case letters, with N for any ambiguity code. `out` has 8 bytes to spare."""
    cdef u64 i, low, high, other, span
    cdef Bases bases
    while count:
        span = min(<u64>SPAN, count)
        bases = bases_of(segments, side, offset, span)
        for i in range((span + 7) // 8):
            low, high = as_bytes(bases.low >> (8 * i)), as_bytes(bases.high >> (8 * i))
            other = as_bytes(bases.other >> (8 * i))
            low = <u64>0x4141414141414141ULL ^ 2 * low ^ 21 * high ^ 17 * (low & high)  # A, and then to C, T or G
            store64(out + 8 * i, (low & ~(255 * other)) | c"N" * other)
        offset, count, out = offset + span, count - span, out + span


cdef inline u64 as_key(u64 low, u64 high, u64 count) noexcept nogil:
    """Up to 16 bases at two bits each, so that keys sort as the strings do when read backwards."""
    cdef u64 bits = low & ones(count) | (high & ones(count)) << 32
    bits = (bits | bits << 8) & <u64>0x00FF00FF00FF00FFULL
    bits = (bits | bits << 4) & <u64>0x0F0F0F0F0F0F0F0FULL
    bits = (bits | bits << 2) & <u64>0x3333333333333333ULL
    bits = (bits | bits << 1) & <u64>0x5555555555555555ULL
    return (bits | bits >> 31) & <u64>0xFFFFFFFFULL


cdef inline u64 spot_of(const Side* side, u64 offset) noexcept nogil:
    return 2 * (side.base + side.length - offset) - 1 if side.number & 1 else 2 * (side.base + offset)


cdef inline u64 spot_after(u64 spot, i64 steps) noexcept nogil:
    """Along the same side."""
    return spot + (2 - 4 * (spot & 1)) * steps


cdef inline i64 side_at(Segments segments, u64 spot, Side* side) except -1 nogil:
    """Returns the spot's offset in its side."""
    side_numbered(segments, 2 * segment_of(segments, spot >> 1) + (spot & 1), side)
    cdef u64 offset = (spot >> 1) - side.base
    if offset >= side.length:
        return damaged()
    return side.length - 1 - offset if spot & 1 else offset
