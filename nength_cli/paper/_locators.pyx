"""The powerset construction on the sentinel edges, which adds the locators.

    vertex     0 1 2 3 4 5 6 7          {0, 2, 3} --$--> {1, 3}       each member moves on by one,
    sentinel   $ $ $ # $ # # #                    \\--#--> {4}          on the sentinel that it carries
"""

from libc.string cimport memset

from nength_cli.index.arcs cimport ArcReader, next_arc, open_record, record_size
from nength_cli.native._buffer cimport Buffer, address, extend, push64, resize
from nength_cli.native.machine cimport u8, u32, u64
from nength_cli.native.sorting cimport sort_keys
from nength_cli.transform._table cimport Arc, Candidate, StateTable, add_arc

cdef enum:
    BATCH = 32


cdef class Locators:
    cdef readonly Buffer pointers  # a row of 32-bit pointers for each state that has been expanded
    cdef readonly u64 work
    cdef StateTable source, table
    cdef u32* order
    cdef u8* labels
    cdef u64 vertices, sentinels, copied, copy_offset, expanded, offset
    cdef Buffer members, arcs, candidates
    cdef object held

    def __init__(self, StateTable source, order, StateTable table, sentinel_labels, u64 sentinels):
        """`source` holds the spanners as arcs of `order`. `table` gets them by vertex, then the locators."""
        self.source, self.table, self.held = source, table, (order, sentinel_labels)
        self.order, self.labels = <u32*>address(order, 4), <u8*>address(sentinel_labels, 1)
        self.vertices, self.sentinels = len(order), sentinels
        self.pointers, self.members, self.arcs, self.candidates = Buffer(), Buffer(), Buffer(), Buffer()
        self.copied, self.copy_offset = 1, record_size(source.records.data, source.start_bytes)

    def expand(self, u64 until_work):
        """Works until `work` reaches `until_work`, and returns whether there is more to do."""
        with nogil:
            while self.work < until_work and self.expanded < self.table.count:
                self.candidates.size = self.table.drafts.size = 0
                if self.copied < self.source.count:
                    self.copy_batch()
                else:
                    self.expand_batch()
        return self.expanded < self.table.count

    cdef int copy_batch(self) except -1 nogil:
        cdef ArcReader reader
        cdef u64 i, position, count = min(<u64>BATCH, self.source.count - self.copied)
        for i in range(count):
            open_record(&reader, self.source.records.data + self.copy_offset, self.source.start_bytes)
            self.copy_offset += record_size(self.source.records.data + self.copy_offset, self.source.start_bytes)
            self.members.size = 0
            while next_arc(&reader):
                for position in range(reader.start, reader.stop):
                    push64(self.members, self.order[position])
            sort_keys(<u64*>self.members.data, reader.members)
            self.draft(<u64*>self.members.data, reader.members, i)
        for i in range(count):
            self.table.intern(<Candidate*>self.candidates.data + i)
        self.copied += count
        return 0

    cdef int expand_batch(self) except -1 nogil:
        cdef u64 i, count = min(<u64>BATCH, self.table.count - self.expanded)
        cdef u32* pointers = <u32*>extend(self.pointers, 4 * count * self.sentinels)
        cdef Candidate* candidate
        memset(pointers, 0, 4 * count * self.sentinels)
        for i in range(count if self.vertices > 1 else 0):
            self.draft_successors(self.table.records.data + self.offset, i * self.sentinels)
            self.offset += record_size(self.table.records.data + self.offset, self.table.start_bytes)
        for i in range(self.candidates.size // sizeof(Candidate)):
            candidate = <Candidate*>self.candidates.data + i
            if candidate.size:
                pointers[candidate.label] = self.vertices + self.table.intern(candidate) + 1
            else:
                pointers[candidate.label] = candidate.offset + 1
        self.expanded += count
        return 0

    cdef int draft_successors(self, const u8* record, u64 column) except -1 nogil:
        """Successors fill the row from its first column, so that its nulls come last."""
        cdef ArcReader reader
        cdef u64 vertex, i, start = 0, count = 0
        open_record(&reader, record, self.table.start_bytes)
        cdef u64* keys = <u64*>resize(self.members, 8 * reader.members)
        while next_arc(&reader):
            for vertex in range(reader.start, reader.stop):
                keys[count] = <u64>self.labels[vertex] << 32 | (vertex + 1 if vertex + 1 < self.vertices else 0)
                count += 1
        sort_keys(keys, count)
        for i in range(1, count + 1):
            if i == count or keys[i] >> 32 != keys[start] >> 32:
                self.draft(keys + start, i - start, column)
                start, column = i, column + 1
        return 0

    cdef int draft(self, const u64* members, u64 count, u64 column) except -1 nogil:
        cdef Arc* arcs = <Arc*>resize(self.arcs, count * sizeof(Arc))
        cdef Candidate* candidate = <Candidate*>extend(self.candidates, sizeof(Candidate))
        cdef u64 i, arc_count = 0
        for i in range(count):
            arc_count = add_arc(arcs, arc_count, <u32>members[i], <u32>members[i] + 1)
        self.work += count
        candidate.label = column
        return self.table.draft(arcs, arc_count, candidate)
