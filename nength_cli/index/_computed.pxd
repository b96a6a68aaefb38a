cimport cython

from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Segments
from nength_cli.index.layout cimport GROUP_BITS, MARK_BITS, LaneBlock, LaneGroup
from nength_cli.native.machine cimport bits_from, count_bits, i64, ones, prefetch, u8, u64, unpack


cdef struct Arc:
    u64 low
    u64 high


cdef struct Entry:  # of the jump table, or of a run of its keys
    Arc arc
    Arc detours
    u64 flags


cdef struct Marks:  # those of an arc, one at a time
    Arc arc
    u64 at
    u64 stop  # of the current group's
    u64 position
    u64 label


@cython.final
cdef class ComputedRows:
    cdef Segments segments
    cdef const LaneBlock* blocks
    cdef const LaneGroup* groups
    cdef const u64* label_starts
    cdef const u8* spots
    cdef const u8* marks
    cdef const u8* jumps
    cdef const u8* detours
    cdef const u64* stubs
    cdef u64 positions, depth, spot_bits, detour_bits, jump_bits
    cdef u64 spot_count, mark_count, detour_count, stub_count
    cdef object held
    cdef u64 ends_between(self, u64 low, u64 high) noexcept nogil
    cdef int walk_from_root(self, u64 key, u64 length, Arc* arc) except -1 nogil
    cdef u64 first_stub(self, u64 least) noexcept nogil


cdef inline void prefetch_position(ComputedRows rows, u64 position) noexcept nogil:
    prefetch(rows.blocks + (position >> 7))
    prefetch(rows.groups + (position >> GROUP_BITS))


cdef inline u64 from_middle(u64 word, u64 position) noexcept nogil:
    """The set bits between the middle of a block and a position, which are negative in the first half."""
    cdef u64 first_half = (position >> 6 & 1) - 1
    return (count_bits(word & (ones(position & 63) ^ first_half)) ^ first_half) - first_half


cdef inline u64 successor(ComputedRows rows, u64 position, u64 base) noexcept nogil:
    """Where the first step on a base from this position or a later one leads. The caller checks it."""
    cdef const LaneBlock* block = rows.blocks + (position >> 7)
    cdef u64 half = position >> 6 & 1, middle = position & ~<u64>127 | 64
    cdef u64 found = rows.groups[position >> GROUP_BITS].successors[base] + block.counts[base] + from_middle(
        (block.low[half] ^ (base & 1) - 1) & (block.high[half] ^ (base >> 1) - 1), position
    )
    if block.marks >> half & 1 and base == 0:
        return found - rows.ends_between(middle, position) if half else found + rows.ends_between(position, middle)
    return found


cdef inline int step_arc(ComputedRows rows, Arc* arc, u64 base) except -1 nogil:
    """Returns whether any of it is left."""
    arc.low, arc.high = successor(rows, arc.low, base), successor(rows, arc.high, base)
    return damaged() if arc.low > arc.high or arc.high > rows.positions else arc.low < arc.high


cdef inline bint is_sampled(ComputedRows rows, u64 position) noexcept nogil:
    return rows.blocks[position >> 7].sampled[position >> 6 & 1] >> (position & 63) & 1


cdef inline u64 next_base(ComputedRows rows, u64 position) noexcept nogil:
    cdef const LaneBlock* block = rows.blocks + (position >> 7)
    cdef u64 half = position >> 6 & 1
    return (block.low[half] >> (position & 63) & 1) | (block.high[half] >> (position & 63) & 1) << 1


cdef inline u64 bases_after(ComputedRows rows, Arc arc) noexcept nogil:
    """A bit for each base that the arc may step on: exactly those, if it lies in one half of a block."""
    if (arc.low ^ (arc.high - 1)) >> 6:
        return 15
    cdef const LaneBlock* block = rows.blocks + (arc.low >> 7)
    cdef u64 low = block.low[arc.low >> 6 & 1], high = block.high[arc.low >> 6 & 1]
    cdef u64 own = (~<u64>0 >> (64 - (arc.high - arc.low))) << (arc.low & 63)
    return (
        (own & ~low & ~high != 0) | (own & low & ~high != 0) << 1
        | (own & ~low & high != 0) << 2 | (own & low & high != 0) << 3
    )


cdef inline i64 sample_of(ComputedRows rows, u64 position) except -1 nogil:
    """Its place in `spots`."""
    cdef const LaneBlock* block = rows.blocks + (position >> 7)
    cdef u64 found = rows.groups[position >> GROUP_BITS].samples + block.counts[4]
    found += from_middle(block.sampled[position >> 6 & 1], position)
    return <i64>found if found < rows.spot_count else damaged()


cdef inline i64 checked_spot(ComputedRows rows, u64 spot) except -1 nogil:
    return <i64>spot if spot < rows.segments.vertices else damaged()


cdef inline i64 detour(ComputedRows rows, u64 i) except -1 nogil:
    return checked_spot(rows, unpack(rows.detours, i, rows.spot_bits))


cdef inline void prefetch_entry(ComputedRows rows, u64 key) noexcept nogil:
    prefetch(rows.jumps + (key * rows.jump_bits >> 3))
    prefetch(rows.jumps + ((key + 2) * rows.jump_bits >> 3))


cdef inline int look_up(ComputedRows rows, u64 key, u64 stop, Entry* entry) except -1 nogil:
    cdef u64 low = key * rows.jump_bits, high = stop * rows.jump_bits, bits = rows.spot_bits
    cdef u64 rest = bits_from(rows.jumps, low + bits)
    entry.arc = Arc(bits_from(rows.jumps, low) & ones(bits), bits_from(rows.jumps, high) & ones(bits))
    entry.detours = Arc(rest & ones(rows.detour_bits), bits_from(rows.jumps, high + bits) & ones(rows.detour_bits))
    entry.flags = rest >> rows.detour_bits & 3
    if not (entry.arc.low <= entry.arc.high <= rows.positions):
        return damaged()
    return 0 if entry.detours.low <= entry.detours.high <= rows.detour_count else damaged()


cdef inline bint may_have_marks(ComputedRows rows, Arc arc) noexcept nogil:
    """It reads only the blocks that a step of the arc reads."""
    cdef u64 first = arc.low >> 7, last = arc.high >> 7
    cdef u64 marked = rows.blocks[first].marked | <u64>rows.blocks[last].marked << 16
    if last > first + 1:
        return rows.mark_count > 0
    return (marked & ones((arc.high + 7 >> 3) - 16 * first)) >> (arc.low >> 3 & 15) != 0


cdef inline u64 first_mark(ComputedRows rows, u64 position) noexcept nogil:
    """Of the position's block."""
    return rows.groups[position >> GROUP_BITS].marks + (rows.blocks[position >> 7].marks >> 2)


cdef inline void prefetch_mark(ComputedRows rows, u64 i) noexcept nogil:
    prefetch(rows.marks + (i * (MARK_BITS + rows.spot_bits) >> 3))
    prefetch(rows.marks + (i * (MARK_BITS + rows.spot_bits) >> 3) + 20)


cdef inline void open_marks(ComputedRows rows, Arc arc, Marks* marks) noexcept nogil:
    marks.arc, marks.at = arc, first_mark(rows, arc.low)
    marks.stop = min(rows.groups[(arc.low >> GROUP_BITS) + 1].marks, rows.mark_count)


cdef inline bint next_mark(ComputedRows rows, Marks* marks, u64 labels) noexcept nogil:
    """The next with one of these labels, which are bits."""
    cdef u64 bits
    while True:
        while marks.at < marks.stop:
            bits = bits_from(rows.marks, marks.at * (MARK_BITS + rows.spot_bits))
            marks.position = marks.arc.low & ~ones(GROUP_BITS) | bits & ones(GROUP_BITS)
            marks.label, marks.at = bits >> GROUP_BITS & 7, marks.at + 1
            if marks.position >= marks.arc.high:
                return False
            if labels >> marks.label & (marks.position >= marks.arc.low):
                return True
        marks.arc.low = (marks.arc.low | ones(GROUP_BITS)) + 1
        if marks.arc.low >= marks.arc.high:
            return False
        marks.stop = min(rows.groups[(marks.arc.low >> GROUP_BITS) + 1].marks, rows.mark_count)


cdef inline i64 marked_spot(ComputedRows rows, const Marks* marks) except -1 nogil:
    cdef u64 at = marks.at * (MARK_BITS + rows.spot_bits) - rows.spot_bits
    return checked_spot(rows, bits_from(rows.marks, at) & ones(rows.spot_bits))
