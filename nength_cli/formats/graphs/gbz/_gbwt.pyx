"""Reads a GBWT's records, and follows many paths through them together.

    record of v    edges (w, rank) ...    runs of edges taken, one entry for each visit to v
    visit i of v   ->   visit rank + (entries before i that take the same edge) of w

`check` proves that no two visits lead to the same one. A path can then neither loop nor leave the records.
"""

from nength_cli.native._buffer cimport Buffer, address, append, check_signals, push64, resize, room
from nength_cli.native.machine cimport i64, prefetch, u8, u32, u64
from nength_cli.native.varints cimport folded, write_number

cdef enum:
    TOGETHER = 64
    SHORT_RUNS = 255  # with fewer edges than this, an edge and a short run share a byte

PATHS_AT_ONCE = TOGETHER


cdef struct Cursor:
    const u8* at
    const u8* end
    bint failed


cdef struct Edge:
    u64 node
    u64 rank


cdef inline u64 number(Cursor* cursor) noexcept nogil:
    cdef u64 found = 0, shift = 0, byte = 128
    while byte >= 128:
        if cursor.at == cursor.end or shift > 42:
            cursor.failed = True
            return 0
        byte = cursor.at[0]
        found |= (byte & 127) << shift
        cursor.at, shift = cursor.at + 1, shift + 7
    return found


cdef inline u64 next_run(Cursor* cursor, u32 degree, u64* edge) noexcept nogil:
    cdef u32 length
    if degree >= SHORT_RUNS:
        edge[0] = number(cursor)
        return number(cursor) + 1
    length = cursor.at[0] // degree
    edge[0] = cursor.at[0] - length * degree
    cursor.at += 1
    return length + 1 + (number(cursor) if (length + 2) * degree > 256 else 0)


cdef class Gbwt:
    cdef const u8* data
    cdef const u64* starts
    cdef u64 count, offset, first
    cdef Buffer edges, beginnings
    cdef readonly Buffer visits, steps
    cdef object held

    def __init__(self, data, starts, u64 offset):
        self.held, self.count, self.offset = (data, starts), len(starts) - 1, offset
        self.data, self.starts, self.first = <u8*>address(data, 1), <u64*>address(starts, 8), (offset | 1) + 1
        self.edges, self.beginnings, self.visits, self.steps = Buffer(), Buffer(), Buffer(), Buffer()

    cdef inline i64 open(self, u64 record, Cursor* cursor) except -1 nogil:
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

    def check(self, u64 paths, u64 size):
        """Returns whether all is sound. Fills `visits`, for each node from `first` on, and `steps` with pairs of
        such nodes that an edge joins, each link once. The end of a path is -1."""
        cdef Buffer held = Buffer()
        cdef u32* arrived = <u32*>held.zeroed(4 * self.count)
        cdef u32* visits = <u32*>self.visits.zeroed(4 * (self.count + 1))
        cdef u64 record, i, degree, edge, length, node, here, total = 0, skipped = self.first - self.offset
        cdef Cursor cursor
        cdef Edge* edges
        cdef int[2] step
        for record in range(self.count):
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

    def follow(self, u64 first, u64 count, sides_in, starts_in, u64 most):
        """For each of up to TOGETHER paths, its sides as differences, and its bases. None past `most` steps.

        `sides_in` has a side for each node that a side starts with, and -1 for the others.
        """
        cdef const int* sides = <int*>address(sides_in, 4)
        cdef const i64* starts = <i64*>address(starts_in, 8)
        cdef Edge[TOGETHER] places
        cdef i64[TOGETHER] lasts, bases
        cdef void* outs[TOGETHER]
        cdef u64 i, going = count, rounds = 0
        cdef i64 side
        cdef u8* end
        found = [Buffer() for _ in range(count)]
        for i in range(count):
            places[i], lasts[i], bases[i], outs[i] = (<Edge*>self.beginnings.data)[first + i], 0, 0, <void*>found[i]
        while going:
            going, rounds = 0, rounds + 1
            if rounds % 65536 == 0 and (check_signals() or rounds > most):
                return None
            for i in range(count):
                if places[i].node:
                    prefetch(self.data + self.starts[places[i].node - self.offset])
            for i in range(count):
                if not places[i].node:
                    continue
                side = sides[places[i].node - self.first]
                if side >= 0:
                    end = write_number(room(<Buffer>outs[i], 8), folded(side - lasts[i]))
                    (<Buffer>outs[i]).size = end - (<Buffer>outs[i]).data
                    lasts[i] = side
                    bases[i] += starts[(side >> 1) + 1] - starts[side >> 1]
                self.step(&places[i])
                if places[i].node:
                    prefetch(self.starts + places[i].node - self.offset)
                    prefetch(sides + places[i].node - self.first)
                    going += 1
        return [(found[i], bases[i]) for i in range(count)]

    cdef inline int step(self, Edge* place) except -1 nogil:
        cdef Cursor cursor
        cdef u64 edge = 0, length, left = place.rank, degree = self.open(place.node - self.offset, &cursor)
        cdef Edge* edges = <Edge*>self.edges.data
        while degree > 1:
            length = next_run(&cursor, degree, &edge)
            if left < length:
                break
            left -= length
            edges[edge].rank += length
        place[0] = Edge(edges[edge].node, edges[edge].rank + left)
        return 0
