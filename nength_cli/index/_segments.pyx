"""The segments and links of a mapped index: what turns a vertex into something that a user named.

    vertices   | a +    | a -    | b + | b - |        a side's first vertex is 2 * starts[segment],
    starts     0                 5           6        plus the segment's length on the minus strand
"""

cimport cython

from nength_cli.index._names cimport Names
from nength_cli.index._sections cimport damaged, section
from nength_cli.index.layout cimport BaseBlock, TextBlock
from nength_cli.native._buffer cimport Buffer, resize
from nength_cli.native.machine cimport u8, u16, u32, u64


cdef int open_crossings(Crossings* table, sections, str name, description) except -1:
    table.start_bits, table.tail_bits = description.crossing_bits, description.tail_bits
    table.entry_bits = description.entry_bits
    size = ((2 * description.segments + 1) * table.start_bits + 7) // 8
    table.starts = <u8*>section(sections, name + "_starts", size)
    table.rows = <u8*>section(sections, name + "s", 0)
    table.count = min(
        8 * len(sections[name + "s"]) // (table.tail_bits + table.entry_bits),
        unpack(table.starts, 2 * description.segments, table.start_bits),
    )
    return 0


@cython.final
cdef class Segments:
    def __init__(self, sections, description):
        self.held, self.vertices = sections, description.vertices
        self.strands = ("labels", "protein", "dna").index(description.alphabet)
        self.count = description.segments if self.strands else self.vertices
        self.names = Names(sections, "", self.count)
        if not self.strands:
            return
        self.start_bits = description.base_bits
        self.starts = <u8*>section(sections, "segment_starts", ((self.count + 1) * self.start_bits + 7) // 8)
        if description.computed:
            self.text = <TextBlock*>section(sections, "text", 32 * (self.vertices // 128 + 3)) + 1
            self.others, self.other_count = <u64*>section(sections, "others", 8), len(sections["others"]) // 8
            self.hints, self.hint_shift = &self.text.segment, 6
        elif self.strands == 2:
            self.bases = <BaseBlock*>section(sections, "bases", 32 * (self.vertices // 64 + 1))
            self.hints, self.hint_shift = &self.bases.segment, 5
        else:
            self.residues = <u16*>section(sections, "residues", 2 * self.vertices)
        open_crossings(&self.crossings, sections, "crossing", description)
        self.departures = self.crossings
        if len(sections["departure_starts"]):
            open_crossings(&self.departures, sections, "departure", description)
        self.via_count = len(sections["via"]) // 4
        if self.via_count:
            self.via = <u32*>section(sections, "via", 0)
            self.via_starts = <u32*>section(sections, "via_starts", 4 * (self.crossings.count + 1))
        if description.split:
            self.ranks = <u64*>section(sections, "segment_ranks", 8 * self.count)

    def links(self):
        """Each crossing as three 32-bit numbers: tail, head and entry."""
        cdef Buffer found = Buffer()
        cdef u32* rows = <u32*>found.zeroed(12 * self.crossings.count)
        cdef u64 side, i, low, high
        cdef Crossing crossing
        for side in range(2 * self.count):
            crossings_into(&self.crossings, side, &low, &high)
            for i in range(low, high):
                crossing = crossing_at(&self.crossings, i)
                rows[3 * i], rows[3 * i + 1], rows[3 * i + 2] = crossing.tail >> 1, side, crossing.entry
        return found

    def letters(self):
        """The bases of computed rows, with A for an ambiguity code."""
        cdef Buffer found = Buffer()
        cdef u8* text = resize(found, self.vertices // 2)
        cdef const TextBlock* block
        cdef u64 i
        for i in range(self.vertices // 2):
            block = self.text + (i >> 6)
            text[i] = <u32>0x47544341 >> 8 * ((block.low >> (i & 63) & 1) + 2 * (block.high >> (i & 63) & 1))
        return found

    def check(self):
        cdef u64 i, low, high
        cdef Side side
        self.names.check()
        if not self.strands:
            return
        for i in range(0, self.vertices, 64):
            side_of(self, i, &side)
            if self.text and self.text[i >> 7].others >= self.other_count:
                damaged()
        for i in range(2 * self.count):
            side_numbered(self, i, &side)
            crossings_into(&self.crossings, i, &low, &high)
        for i in range(self.crossings.count):
            side_numbered(self, crossing_at(&self.crossings, i).tail >> 1, &side)
            if self.via_count:
                span_of(self.via_starts, i, self.via_count, &low, &high)
        for i in range(2 * self.count):
            crossings_into(&self.departures, i, &low, &high)
        for i in range(self.departures.count):
            side_numbered(self, crossing_at(&self.departures, i).tail >> 1, &side)
        for i in range(self.via_count):
            side_numbered(self, self.via[i], &side)
        if start_of(self, 0) or self.strands * start_of(self, self.count) != self.vertices:
            damaged()
