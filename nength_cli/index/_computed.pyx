"""Rows that are computed from prefix counts. _computed.pxd has the steps, to be inlined.

    cycle        A$  AG$  ATAG$  G$  TAG$          The successors on T of an arc are an arc: they start after as
    next base    .   T    .      A   A             many positions that end in T as there are T's before the arc.

That follows the edges of a cover of the graph by paths. Every other edge is a mark on its tail's position.
"""

cimport cython

from nength_cli.index._sections cimport damaged, section
from nength_cli.index._segments cimport Segments
from nength_cli.index.layout cimport END, GROUP_BITS, MARK_BITS, LaneBlock, LaneGroup
from nength_cli.native.machine cimport u8, u64, unpack


@cython.final
cdef class ComputedRows:
    def __init__(self, sections, description, Segments segments):
        self.held, self.segments = sections, segments
        self.positions, self.depth = description.positions, description.jump_depth
        self.spot_bits, self.detour_bits = description.spot_bits, description.detour_bits
        self.jump_bits = self.spot_bits + self.detour_bits + 2
        self.blocks = <LaneBlock*>section(sections, "lanes", 64 * ((self.positions >> 7) + 1))
        self.groups = <LaneGroup*>section(sections, "lane_groups", 64 * ((self.positions >> GROUP_BITS) + 2))
        self.label_starts = <u64*>section(sections, "label_starts", 40)
        self.jumps = <u8*>section(sections, "jumps", (((<u64>1 << 2 * self.depth) + 1) * self.jump_bits + 7) // 8)
        self.spots, self.spot_count = <u8*>section(sections, "spots", 0), 8 * len(sections["spots"]) // self.spot_bits
        self.marks = <u8*>section(sections, "marks", 0)
        self.mark_count = 8 * len(sections["marks"]) // (MARK_BITS + self.spot_bits)
        self.detours = <u8*>section(sections, "detours", 0)
        self.detour_count = 8 * len(sections["detours"]) // self.spot_bits
        self.stubs, self.stub_count = <u64*>section(sections, "stubs", 0), len(sections["stubs"]) // 16

    cdef u64 ends_between(self, u64 low, u64 high) noexcept nogil:
        cdef Marks marks
        cdef u64 count = 0
        open_marks(self, Arc(low, high), &marks)
        while next_mark(self, &marks, 1 << END):
            count += 1
        return count

    cdef int walk_from_root(self, u64 key, u64 length, Arc* arc) except -1 nogil:
        """The arc of a string of one or more bases, the first lowest. Returns whether it has a position."""
        cdef u64 i
        arc[0] = Arc(self.label_starts[key & 3], self.label_starts[(key & 3) + 1])
        if not arc.low <= arc.high <= self.positions:
            return damaged()
        for i in range(1, length):
            if not step_arc(self, arc, key >> 2 * i & 3):
                break
        return arc.low < arc.high

    cdef u64 first_stub(self, u64 least) noexcept nogil:
        cdef u64 middle, low = 0, high = self.stub_count
        while low < high:
            middle = (low + high) // 2
            if self.stubs[2 * middle] < least:
                low = middle + 1
            else:
                high = middle
        return low

    def check(self, u64 start, u64 stop):
        """Follows the counts and marks of some positions. Returns the number on the frontier, which is none."""
        cdef u64 position, base
        cdef Marks marks
        cdef Arc arc
        stop = min(stop, self.positions)
        for position in range(start, stop, 64):
            for base in range(4):
                arc = Arc(position, min(position + 64, self.positions))
                step_arc(self, &arc, base)
            if is_sampled(self, position):
                sample_of(self, position)
        if start < stop:
            open_marks(self, Arc(start, stop), &marks)
            while next_mark(self, &marks, 15):
                marked_spot(self, &marks)
        return 0

    def check_jumps(self):
        cdef u64 i
        cdef Entry entry
        for i in range(<u64>1 << 2 * self.depth):
            look_up(self, i, i + 1, &entry)
        for i in range(4):
            self.walk_from_root(i, 1, &entry.arc)
        if self.label_starts[4] != self.positions or entry.detours.high + 8 < self.detour_count:
            damaged()
        for i in range(entry.detours.high):
            detour(self, i)
        for i in range(self.spot_count):
            checked_spot(self, unpack(self.spots, i, self.spot_bits))
        for i in range(self.stub_count):
            checked_spot(self, self.stubs[2 * i + 1])
