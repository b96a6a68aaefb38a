"""The paths of a mapped index. Segments are laid out in slots, 64 to a block, and a path is cut into passes.

    slots     a b c d e f          A pass is a run of steps that goes one way through one block, so its route
    ref       1 1 0 1 1 0          is a mask of slots. Haplotypes mostly agree, and a block keeps each route
    s1, s2    1 0 1 1 1 0          once. A pass is then a route's number, a path, a coordinate and two neighbours.

layout.pxd has the bytes of a block, and _passes.pyx writes them.
"""

cimport cython

from nength_cli.index._names cimport Names
from nength_cli.index._sections cimport damaged, section
from nength_cli.index._segments cimport Segments
from nength_cli.index.layout cimport BACKWARD, COLUMNS, FLAGS, LAST, ROUTE, PathFacts
from nength_cli.native._buffer cimport Buffer, push32
from nength_cli.native.machine cimport highest_bit, lowest_bit, ones, u8, u64
from nength_cli.native.varints cimport read_number, unfolded


@cython.final
cdef class Paths:
    def __init__(self, sections, description, Segments segments):
        self.held, self.segments, self.count = sections, segments, description.paths
        self.names = Names(sections, "path_", self.count)
        if not self.count:
            return
        self.usual_overlap, self.coordinate_bits = description.usual_overlap, description.coordinate_bits
        self.facts = <PathFacts*>section(sections, "path_facts", sizeof(PathFacts) * (self.count + 1))
        self.blocks, self.size = segments.count + 63 >> 6, len(sections["passes"])
        self.block_starts = <u64*>section(sections, "pass_starts", 8 * (self.blocks + 1))
        self.passes = <u8*>section(sections, "passes", 0)
        self.samples, self.sample_count = <u64*>section(sections, "pass_samples", 0), len(sections["pass_samples"]) // 8
        if len(sections["slots"]):
            self.slot_bits = (2 * description.segments).bit_length()
            self.slots = <u8*>section(sections, "slots", (segments.count * self.slot_bits + 7) // 8)
            self.occupants = <u8*>section(sections, "occupants", (segments.count * self.slot_bits + 7) // 8)
        if description.split:
            self.ranks = <u64*>section(sections, "path_ranks", 8 * self.count)

    cdef int open(self, u64 number, Block* block) except -1 nogil:
        if number >= self.blocks or not self.block_starts[number] <= self.block_starts[number + 1] <= self.size:
            return damaged()
        cdef const u8* at = self.passes + self.block_starts[number]
        cdef const u8* end = self.passes + self.block_starts[number + 1]
        cdef int column
        block.number, block.count, block.route_count, block.stride = number, 0, 0, 0
        if at == end:
            return 0
        block.count = read_number(&at)
        block.route_count = read_number(&at)
        for column in range(COLUMNS):
            if at >= end or at[0] > 56:
                return damaged()
            block.places[column], block.masks[column] = block.stride, ones(at[0])
            block.stride += at[0]
            at += 1
            block.bases[column] = unfolded(read_number(&at))
        block.routes, block.records = at, at + 8 * block.route_count
        if block.records > end or not block.masks[ROUTE] or block.count * block.stride > 8 * <u64>(end - block.records):
            return damaged()
        return 0

    def sides(self, u64 path):
        """The steps of one path, as 32-bit sides."""
        cdef Buffer found = Buffer()
        cdef Block block
        cdef u64 i, mask, bit, flags, sample = self.facts[path].first_sample, _
        if sample == self.facts[path + 1].first_sample:
            return found
        if sample >= self.sample_count:
            damaged()
        self.open(self.samples[sample] >> 32, &block)
        i = self.samples[sample] & ones(32)
        for _ in range(8 * self.size if i < block.count else 0):
            mask, flags = route_mask(&block, route_number(&block, i)), field(&block, i, FLAGS)
            while mask:
                bit = highest_bit(mask) if flags & BACKWARD else lowest_bit(mask)
                push32(found, side_in(self, block.number, bit, flags & BACKWARD))
                mask ^= <u64>1 << bit
            if flags & LAST:
                return found
            i = neighbour(self, &block, i, True, &block)
        damaged()

    def check(self):
        cdef Block block
        cdef Block[2] others
        cdef u64 number, i, mask
        cdef int after
        self.names.check()
        if not self.count:
            return
        others[0].number = others[1].number = <u64>-1
        for i in range(self.segments.count):
            number = placed(self, 2 * i)
            if side_in(self, number >> 7, number >> 1 & 63, number & 1) != 2 * i:
                damaged()
        for number in range(self.blocks):
            self.open(number, &block)
            for i in range(block.count):
                mask = route_mask(&block, route_number(&block, i))
                side_in(self, number, highest_bit(mask) if mask else self.segments.count, False)
                path_of(self, &block, i)
                for after in range(2):
                    neighbour(self, &block, i, after, &others[after])
        for i in range(self.count):
            if not self.facts[i].first_sample <= self.facts[i + 1].first_sample <= self.sample_count:
                damaged()
        for i in range(self.sample_count):
            self.open(self.samples[i] >> 32, &block)
            if self.samples[i] & ones(32) >= block.count:
                damaged()
