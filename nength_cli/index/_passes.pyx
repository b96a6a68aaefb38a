"""Cuts paths into passes, and writes the blocks that _paths.pyx reads.

    steps    >3 >4 >6 | <6 <5 | >70 >71          A pass ends where the path turns, goes back, leaves its block,
    passes   forward   backward  forward         or takes anything but a link with the graph's usual overlap.
"""

from nength_cli.index.layout cimport (
    AFTER_BLOCK, BACKWARD, BEFORE_BLOCK, CLIP, COLUMNS, FIRST, FLAGS, LAST, LINKED, PASSES_A_SAMPLE, PATH, ROUTE, START,
    TAKEN,
)
from nength_cli.native._buffer cimport Buffer, address, append, extend, push64, resize, room
from nength_cli.native.machine cimport NONE, Packer, highest_bit, i64, ones, pack_next, prefetch, u8, u32, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.native.varints cimport folded, write_number


cdef struct Pass:
    u64 mask
    u64 start  # << 4 | flags
    u32 path
    u32 block
    u32 place  # in its block
    u32 odd  # 1 + its place among the pairs of `taken` and `clip` that are not the usual ones, or 0

PASS_BYTES = sizeof(Pass) + 8


cdef class Cutter:
    cdef Buffer passes, odd, firsts, counts, order
    cdef const i64* starts
    cdef const u32* slots
    cdef i64 usual
    cdef u64 blocks
    cdef object held

    def __init__(self, starts, slots, i64 usual):
        self.held, self.usual, self.blocks = (starts, slots), usual, len(starts) + 62 >> 6
        self.starts, self.slots = <i64*>address(starts, 8), NULL if slots is None else <u32*>address(slots, 4)
        self.passes, self.odd, self.firsts, self.counts, self.order = Buffer(), Buffer(), Buffer(), Buffer(), Buffer()
        self.counts.zeroed(8 * (self.blocks + 2))
        push64(self.firsts, 0)

    @property
    def count(self):
        return self.passes.size // sizeof(Pass)

    def add(self, steps, i64 longest):
        """Takes the next path, and returns its length, or -1 once that is past `longest`."""
        cdef const u32* sides = <u32*>address(steps.sides, 4)
        cdef const i64* taken = <i64*>address(steps.taken, 8)
        cdef const u8* linked = <u8*>address(steps.linked, 1)
        cdef const i64* clips = NULL if steps.clips is None else <i64*>address(steps.clips, 8)
        cdef u64* counts = <u64*>self.counts.data + 2
        cdef u64 i, here, before = 0, count = len(steps.sides), path = self.firsts.size // 8 - 1
        cdef i64 clip, end = taken[0] if count else 0
        cdef Pass* current = NULL
        for i in range(count):
            here = self.slots[sides[i] >> 1] ^ sides[i] & 1 if self.slots else sides[i]
            clip, end = clips[i] if clips else 0, end - taken[i]
            if not (
                i and linked[i] and taken[i] == self.usual and not clip and not (here ^ before) & ~<u64>126
                and (here < before if here & 1 else here > before)
            ):
                current = <Pass*>extend(self.passes, sizeof(Pass))
                current[0] = Pass(0, end << 4 | here & BACKWARD, path, here >> 7, counts[here >> 7], 0)
                current.start |= (LINKED if linked[i] else 0) | (0 if i else FIRST)
                counts[here >> 7] += 1
                if clip or (linked[i] and taken[i] != self.usual):
                    push64(self.odd, clip << 32 | (taken[i] if linked[i] else self.usual))
                    current.odd = self.odd.size // 8
            current.mask |= <u64>1 << (here >> 1 & 63)
            end, before = end + self.starts[(sides[i] >> 1) + 1] - self.starts[sides[i] >> 1], here
            if end > longest:
                return -1
        if count:
            current.start |= LAST
        push64(self.firsts, self.passes.size // sizeof(Pass))
        return end

    def samples(self):
        """Every few passes of each path, from its first on, and where each path's samples start."""
        cdef const u64* firsts = <u64*>self.firsts.data
        cdef const Pass* passes = <Pass*>self.passes.data
        cdef Buffer found = Buffer(), starts = Buffer()
        cdef u64 path, i
        push64(starts, 0)
        for path in range(self.firsts.size // 8 - 1):
            i = firsts[path]
            while i < firsts[path + 1]:
                push64(found, <u64>passes[i].block << 32 | passes[i].place)
                i += PASSES_A_SAMPLE
            push64(starts, found.size // 8)
        return found, starts

    def sort(self):
        cdef u64* starts = <u64*>self.counts.data + 1
        cdef const Pass* passes = <Pass*>self.passes.data
        cdef u64 i, count = self.passes.size // sizeof(Pass)
        cdef u64* order = <u64*>resize(self.order, 8 * count)
        for i in range(self.blocks):
            starts[i + 1] += starts[i]
        for i in range(count):
            order[starts[passes[i].block] + passes[i].place] = i

    def encode(self, u64 first, u64 stop, sizes_out):
        """The bytes of these blocks, after `sort`."""
        cdef const u64* starts = <u64*>self.counts.data + 1
        cdef i64* sizes = <i64*>address(sizes_out, 8)
        cdef Buffer out = Buffer(), routes = Buffer(), table = Buffer()
        cdef u64 block, before
        for block in range(first, stop):
            before = out.size
            if starts[block + 1] > starts[block]:
                self.tabulate(<u64*>self.order.data + starts[block], starts[block + 1] - starts[block], routes, table)
                write_block(out, routes, <i64*>table.data, starts[block + 1] - starts[block])
            sizes[block] = out.size - before
        return out

    cdef int tabulate(self, const u64* members, u64 count, Buffer routes, Buffer table) except -1:
        cdef const Pass* passes = <Pass*>self.passes.data
        cdef const u64* firsts = <u64*>self.firsts.data
        cdef u64* masks = <u64*>resize(routes, 8 * count)
        cdef i64* row = <i64*>resize(table, 8 * COLUMNS * count)
        cdef const Pass* one
        cdef const Pass* other
        cdef u64 i, odd, low, size, distinct
        for i in range(count):
            masks[i] = passes[members[i]].mask
            prefetch(passes + members[i] + 4)
        distinct = sort_unique(masks, count, 0)
        routes.size = 8 * distinct
        for i in range(count):
            one, low, size = passes + members[i], 0, distinct
            while size > 1:
                low += size // 2 if masks[low + size // 2] <= one.mask else 0
                size -= size // 2
            odd = (<u64*>self.odd.data)[one.odd - 1] if one.odd else self.usual
            row[ROUTE], row[PATH], row[START], row[FLAGS] = low, one.path, one.start >> 4, one.start & 15
            row[TAKEN], row[CLIP] = odd & ones(32), odd >> 32
            other = one - 1
            if one.start & FIRST:
                other = passes + firsts[one.path + 1] - 1 if one.start & LINKED else one
            row[BEFORE_BLOCK], row[BEFORE_BLOCK + 1] = <i64>other.block - one.block, <i64>other.place - one.place
            other = one + 1
            if one.start & LAST:
                other = passes + firsts[one.path] if passes[firsts[one.path]].start & LINKED else one
            row[AFTER_BLOCK], row[AFTER_BLOCK + 1] = <i64>other.block - one.block, <i64>other.place - one.place
            row += COLUMNS
        return 0


cdef int write_block(Buffer out, Buffer routes, const i64* table, u64 count) except -1:
    cdef i64[COLUMNS] least
    cdef u64[COLUMNS] widths
    cdef u64 i, column, stride = 0
    cdef i64 most
    cdef u8* at = write_number(write_number(room(out, 12 * COLUMNS + 20), count), routes.size // 8)
    for column in range(COLUMNS):
        least[column] = most = table[column]
        for i in range(count):
            least[column] = min(least[column], table[COLUMNS * i + column])
            most = max(most, table[COLUMNS * i + column])
        widths[column] = highest_bit(most - least[column]) + 1 if most > least[column] else column == ROUTE
        stride += widths[column]
        at[0] = widths[column]
        at = write_number(at + 1, folded(least[column]))
    out.size = at - out.data
    append(out, routes.data, routes.size)
    cdef Packer packer = Packer(extend(out, (count * stride + 7) // 8), 0, 0)
    for i in range(count):
        for column in range(COLUMNS):
            if widths[column]:
                pack_next(&packer, widths[column], table[COLUMNS * i + column] - least[column])
    return 0


cdef class Lineup:
    """An order for the slots, where the file's is poor: a segment goes next to the step that first led to it."""

    cdef Buffer memory
    cdef u32* links  # 2 * segment: the one before it; 2 * segment + 1: the one after. Segment `count` is both ends.
    cdef u8* turned
    cdef u64 count

    def __init__(self, u64 count):
        cdef u64 i
        self.memory, self.count = Buffer(), count
        self.links = <u32*>self.memory.zeroed(9 * (count + 1))
        self.turned = <u8*>(self.links + 2 * (count + 1))
        for i in range(2 * count):
            self.links[i] = NONE
        self.links[2 * count] = self.links[2 * count + 1] = count

    cdef inline void insert(self, u64 segment, u64 beside, bint after) noexcept:
        cdef u32 beyond = self.links[2 * beside + after]
        self.links[2 * segment + after], self.links[2 * segment + 1 - after] = beyond, beside
        self.links[2 * beside + after] = self.links[2 * beyond + 1 - after] = segment

    def add(self, sides_in):
        cdef const u32* sides = <u32*>address(sides_in, 4)
        cdef u64 i, segment
        cdef bint backward
        for i in range(<u64>len(sides_in)):
            segment = sides[i] >> 1
            if self.links[2 * segment] == NONE:
                backward = i and self.turned[sides[i - 1] >> 1] ^ sides[i - 1] & 1
                self.insert(segment, sides[i - 1] >> 1 if i else self.count, i and not backward)
                self.turned[segment] = backward ^ sides[i] & 1

    def finish(self, slots_out, occupants_out):
        cdef u32* slots = <u32*>address(slots_out, 4)
        cdef u32* occupants = <u32*>address(occupants_out, 4)
        cdef u64 slot, segment
        for segment in range(self.count):
            if self.links[2 * segment] == NONE:
                self.insert(segment, self.count, False)
        segment = self.count
        for slot in range(self.count):
            segment = self.links[2 * segment + 1]
            slots[segment], occupants[slot] = 2 * slot + self.turned[segment], 2 * segment + self.turned[segment]
