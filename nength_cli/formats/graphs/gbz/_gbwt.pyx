"""Reads a GBWT's records, and checks them.

    record of v    edges (w, rank) ...    runs of edges taken, one entry for each visit to v
    visit i of v   ->   visit rank + (entries before i that take the same edge) of w

`check` proves that no two visits lead to the same one. A path can then neither loop nor leave the records.
"""

cimport cython

from nength_cli.native._buffer cimport Buffer, address, append, check_signals, push64, resize
from nength_cli.native.machine cimport i64, u8, u32, u64


@cython.final
cdef class Gbwt:
    def __init__(self, data, starts, u64 offset):
        self.held, self.count, self.offset = (data, starts), len(starts) - 1, offset
        self.data, self.starts, self.first = <u8*>address(data, 1), <u64*>address(starts, 8), (offset | 1) + 1
        self.edges, self.beginnings, self.visits, self.steps = Buffer(), Buffer(), Buffer(), Buffer()

    cdef i64 open(self, u64 record, Cursor* cursor) except -1 nogil:
        """Reads the edges, and returns their number."""
        cursor[0] = Cursor(self.data + self.starts[record], self.data + self.starts[record + 1], False)
        cdef u64 i, node = 0, degree = number(cursor)
        if degree > <u64>(cursor.end - cursor.at) or degree >> 24:
            cursor.failed = True
            return 0
        cdef Edge* edges = <Edge*>resize(self.edges, degree * sizeof(Edge))
        for i in range(degree):
            node += number(cursor)
            edges[i] = Edge(node, number(cursor))
        return degree

    def check(self, u64 paths, u64 size, let_go):
        """Returns whether all is sound. Fills `visits`, for each node from `first` on, and `steps` with pairs of
        such nodes that an edge joins, each link once. The end of a path is -1. Calls `let_go` now and then."""
        cdef Buffer held = Buffer()
        cdef u32* arrived = <u32*>held.zeroed(4 * self.count)
        cdef u32* visits = <u32*>self.visits.zeroed(4 * (self.count + 1))
        cdef u64 record, i, degree, edge, length, node, here, total = 0, skipped = self.first - self.offset
        cdef Cursor cursor
        cdef Edge* edges
        cdef int[2] step
        for record in range(self.count):
            if record % (1 << 17) == 0:
                check_signals()
                let_go()
            degree, here = self.open(record, &cursor), 0
            edges = <Edge*>self.edges.data
            if cursor.failed or (degree and 0 < record < skipped) or (not degree and cursor.at < cursor.end):
                return False
            for i in range(degree):
                node = edges[i].node
                if (i and node <= edges[i - 1].node) or (node and not self.first <= node < self.offset + self.count):
                    return False
                if node and edges[i].rank != arrived[node - self.offset]:
                    return False
                step[0], step[1] = record - skipped, <int>(node - self.first) if node else -1
                if record and (step[1] < 0 or step[0] <= step[1] ^ 1):
                    append(self.steps, step, 8)
            while cursor.at < cursor.end:
                length = next_run(&cursor, degree, &edge)
                here += length
                if cursor.failed or edge >= degree or here >> 32:
                    return False
                node = edges[edge].node
                if node:
                    if arrived[node - self.offset] + length >> 32:
                        return False
                    arrived[node - self.offset] += length
            if record == 0 and here != paths:
                return False
            if record >= skipped:
                visits[record - skipped] = here
            total += here
        for record in range(skipped, self.count):
            if visits[record - skipped] != arrived[record]:
                return False
        self.visits.size = 4 * (max(self.count, skipped) - skipped + 1 & ~1)
        return total == size and self.begin()

    cdef int begin(self) except -1:
        """Where the forward strand of each path starts. Returns False if more paths are empty than there are bytes."""
        cdef Cursor cursor
        cdef u64 edge, length, path = 0, degree = self.open(0, &cursor), _
        cdef Edge* edges = <Edge*>self.edges.data
        while cursor.at < cursor.end:
            length = next_run(&cursor, degree, &edge)
            if not edges[edge].node and length > self.starts[self.count] + (1 << 16):
                return False
            for _ in range(length):
                if not path & 1:
                    push64(self.beginnings, edges[edge].node)
                    push64(self.beginnings, edges[edge].rank)
                edges[edge].rank += 1
                path += 1
        return True
