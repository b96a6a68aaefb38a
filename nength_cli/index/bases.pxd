"""The bases of a side, up to SPAN at a time, from either kind of index."""

from nength_cli.index._segments cimport Segments, Side
from nength_cli.index.layout cimport BaseBlock, TextBlock
from nength_cli.native.machine cimport ones, reverse_bits, u64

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
