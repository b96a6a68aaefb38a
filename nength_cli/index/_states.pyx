"""Recovers the vertices of a state: the one thing in which the two encodings differ.

    arcs     record -> arcs of the identifying cycle -> vertices

    walks    {2, 5} --$--> {3}         at singleton m after p sentinels,
                    \\--#--> {6}        (m - p) mod V is a member
"""

from nength_cli.index._sections cimport damaged, section
from nength_cli.index.arcs cimport SAMPLED, ArcReader, next_arc, open_record, record_size
from nength_cli.native._buffer cimport Buffer, address, extend, push64
from nength_cli.native.machine cimport i64, prefetch, u8, u32, u64, unpack


cdef class States:
    """As it stands, the states of computed rows, whose matches end in singletons."""

    def __init__(self, description):
        self.vertices = self.count = description.vertices

    def check(self):
        pass

    cdef int add_members(self, u64 row, u64 cost, Buffer out) except -1 nogil:
        """Adds vertex << COST_BITS | cost for each member of a row that is no singleton, in any order."""
        return damaged()

    cdef i64 size(self, u64 row, Buffer scratch) except -1 nogil:
        scratch.size = 0
        self.add_members(row, 0, scratch)
        return scratch.size // 8

    cdef void prepare(self, u64 row, int stage) noexcept nogil:
        """Prefetches, in stages 0 to 2, what recovering the row will read."""

    def members(self, rows_in, sizes_out):
        """The members of each row in turn, as 64-bit numbers."""
        cdef u32* rows = <u32*>address(rows_in, 4)
        cdef i64* sizes = <i64*>address(sizes_out, 8)
        cdef Buffer found = Buffer()
        cdef u64 i, before
        for i in range(<u64>len(rows_in)):
            before = found.size
            if rows[i] >= self.count:
                damaged()
            if rows[i] < self.vertices:
                push64(found, <u64>rows[i] << COST_BITS)
            else:
                self.add_members(rows[i], 0, found)
            sizes[i] = (found.size - before) // 8
        cdef u64* members = <u64*>found.data
        for i in range(found.size // 8):
            members[i] >>= COST_BITS
        return found


cdef class ArcStates(States):
    cdef const u8* records
    cdef const u64* samples
    cdef const u8* cycle
    cdef u64 record_bytes, start_bytes, vertex_bits

    def __init__(self, sections, description):
        self.held, self.vertices, self.count = sections, description.vertices, description.rows
        self.start_bytes, self.vertex_bits = description.start_bytes, description.vertex_bits
        self.records, self.record_bytes = <u8*>section(sections, "arcs", 1), len(sections["arcs"])
        self.samples = <u64*>section(sections, "arc_samples", 8 * (description.spanners // SAMPLED + 1))
        self.cycle = <u8*>section(sections, "cycle", (self.vertices * self.vertex_bits + 7) // 8)

    cdef inline bint find(self, u64 row, ArcReader* reader) noexcept nogil:
        cdef u64 state = row - self.vertices, offset = self.samples[state // SAMPLED], _
        for _ in range(state % SAMPLED):
            if offset >= self.record_bytes:
                return False
            offset += record_size(self.records + offset, self.start_bytes)
        if offset >= self.record_bytes:
            return False
        open_record(reader, self.records + offset, self.start_bytes)
        return <u64>(reader.end - self.records) <= self.record_bytes and reader.members <= self.vertices

    cdef int add_members(self, u64 row, u64 cost, Buffer out) except -1 nogil:
        cdef ArcReader reader
        cdef u64 position, vertex, count = 0
        if not self.find(row, &reader):
            return damaged()
        cdef u64* members = <u64*>extend(out, 8 * reader.members)
        while next_arc(&reader):
            if reader.stop > self.vertices or count + reader.stop - reader.start > reader.members:
                return damaged()
            for position in range(reader.start, reader.stop):
                vertex = unpack(self.cycle, position, self.vertex_bits)
                if vertex >= self.vertices:
                    return damaged()
                members[count] = vertex << COST_BITS | cost
                count += 1
        return 0 if count == reader.members else damaged()

    cdef i64 size(self, u64 row, Buffer scratch) except -1 nogil:
        cdef ArcReader reader
        return reader.members if self.find(row, &reader) else damaged()

    cdef void prepare(self, u64 row, int stage) noexcept nogil:
        cdef const u64* sample = self.samples + (row - self.vertices) // SAMPLED
        cdef ArcReader reader
        if stage == 0:
            prefetch(sample)
        elif stage == 1:
            prefetch(self.records + sample[0])
            prefetch(self.records + sample[0] + 64)
        elif self.find(row, &reader) and next_arc(&reader):
            prefetch(self.cycle + reader.start * self.vertex_bits // 8)

    def check(self):
        cdef ArcReader reader
        cdef u64 row, members, position, vertex
        cdef Buffer marks = Buffer()
        cdef u8* seen = marks.zeroed(self.vertices)
        for position in range(self.vertices):
            vertex = unpack(self.cycle, position, self.vertex_bits)
            if vertex >= self.vertices or seen[vertex]:
                damaged()
            seen[vertex] = True
        for row in range(self.vertices + (self.vertices < 2), self.count):
            if not self.find(row, &reader):
                damaged()
            members = 0
            while next_arc(&reader) and reader.stop <= self.vertices:
                members += reader.stop - reader.start
            if members != reader.members:
                damaged()


cdef class WalkStates(States):
    cdef const u8* pointers
    cdef u64 sentinels, pointer_bits, longest_walk

    def __init__(self, sections, description):
        self.held, self.vertices = sections, description.vertices
        self.count, self.sentinels = description.rows + description.locators, description.sentinels
        self.pointer_bits, self.longest_walk = description.pointer_bits, description.longest_walk
        self.pointers = <u8*>section(
            sections, "sentinel_rows", ((self.count - self.vertices) * self.sentinels * self.pointer_bits + 7) // 8
        )

    cdef int add_members(self, u64 row, u64 cost, Buffer out) except -1 nogil:
        return self.descend(row, 1, cost, out, out.size + 8 * self.vertices)

    cdef int descend(self, u64 row, u64 depth, u64 cost, Buffer out, u64 full) except -1 nogil:
        """The paper's depth-first search. It recurses no deeper than ceil(log_R V), which is at most 31."""
        cdef u64 i, pointer, first = (row - self.vertices) * self.sentinels
        if depth > self.longest_walk:
            return damaged()
        for i in range(self.sentinels):
            pointer = unpack(self.pointers, first + i, self.pointer_bits)
            if pointer == 0:
                return 0 if i else damaged()
            if pointer > self.count or out.size >= full:
                return damaged()
            if pointer > self.vertices:
                self.descend(pointer - 1, depth + 1, cost, out, full)
            else:
                push64(out, (pointer - 1 + self.vertices - depth) % self.vertices << COST_BITS | cost)
        return 0

    cdef void prepare(self, u64 row, int stage) noexcept nogil:
        prefetch(self.pointers + (row - self.vertices) * self.sentinels * self.pointer_bits // 8)

    def check(self):
        cdef u64 i, pointer, previous = 0
        for i in range((self.count - self.vertices) * self.sentinels if self.vertices > 1 else 0):
            pointer = unpack(self.pointers, i, self.pointer_bits)
            if pointer > self.count or (pointer == 0 if i % self.sentinels == 0 else pointer and not previous):
                damaged()
            previous = pointer
