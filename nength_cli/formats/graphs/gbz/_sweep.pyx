"""Follows all the paths of a GBWT at once, so that a record is read once for all that are in it.

    node     4       5       6       7         The paths at a node are a list in the order of their visits. The
    paths    a b c   a c     b       a c b     lowest node goes first, so those behind catch up, and arms of a
                                               bubble meet again. Paths that start backwards have a sweep of their
                                               own, from the highest node down.

A node that is visited very often has a long record. It gets checkpoints, which a visit finds by bisection.
"""

cimport cython
from libc.string cimport memset

from nength_cli.formats.graphs.gbz._gbwt cimport Cursor, Edge, Gbwt, next_run
from nength_cli.native._buffer cimport Buffer, address, check_signals, push64, resize, room
from nength_cli.native._memo cimport Memo, note
from nength_cli.native.heap cimport pop_least, push_in_order
from nength_cli.native.machine cimport NONE, i64, u8, u32, u64
from nength_cli.native.sorting cimport sort_keys
from nength_cli.native.varints cimport folded, write_number

cdef enum:
    RUNS_A_CHECKPOINT = 32  # and one more for each edge
    LONG = 16  # bytes of a record for each of those runs, past which it gets checkpoints


cdef struct Walker:  # they are in the order of their first nodes, so that those under way lie together
    u32 rank  # of its visit
    u32 next  # at the same node
    u32 tail  # of the list, if it is the head
    int side  # its last
    i64 bases
    u8* at  # in the Buffer for its sides, as differences
    u8* limit  # at which that has to grow


cdef struct List:
    u32 head
    u32 tail


@cython.final
cdef class Sweep:
    cdef Gbwt gbwt
    cdef Walker* walkers
    cdef u64* order  # for each, its first record << 32 | its path
    cdef u32* heads  # of each record
    cdef const int* sides
    cdef const i64* starts
    cdef Buffer heap, lists, checkpoints
    cdef Memo checkpoints_of
    cdef int direction
    cdef dict written
    cdef object held

    def __init__(self, Gbwt gbwt, sides_in, starts_in):
        """`sides_in` has a side for each node that a side starts with, and -1 for the others."""
        cdef Buffer walkers = Buffer(), heads = Buffer(), order = Buffer()
        cdef u64 path, node, count = gbwt.beginnings.size // sizeof(Edge)
        self.order = <u64*>resize(order, 8 * count)
        for path in range(count):
            node = (<Edge*>gbwt.beginnings.data)[path].node
            self.order[path] = (node - gbwt.offset if node else 0) << 32 | path
        sort_keys(self.order, count)
        self.gbwt, self.held, self.direction = gbwt, (walkers, heads, order, sides_in, starts_in), -1
        self.sides, self.starts = <int*>address(sides_in, 4), <i64*>address(starts_in, 8)
        self.walkers = <Walker*>walkers.zeroed(sizeof(Walker) * count)
        self.heads = <u32*>memset(resize(heads, 4 * gbwt.count), 255, 4 * gbwt.count)
        self.heap, self.lists, self.checkpoints, self.checkpoints_of = Buffer(), Buffer(), Buffer(), Memo()

    def bases(self):
        """Of each path."""
        cdef u64 i, count = self.gbwt.beginnings.size // sizeof(Edge)
        found = [0] * count
        for i in range(count):
            found[<u32>self.order[i]] = self.walkers[i].bases
        return found

    def advance(self, i64 steps):
        """Takes about so many, and returns what each path that moved has added. None once all have ended."""
        cdef u64 record
        cdef Buffer out
        self.written = {}
        while not self.heap.size:
            if self.direction == 1:
                return None
            self.direction += 1
            self.begin()
        while self.heap.size and steps > 0:
            record = pop_least(self.heap)
            steps -= self.leave(self.gbwt.count - record if self.direction else record)
        for record, out in self.written.items():
            out.size = self.walkers[record].at - out.data
            self.walkers[record].at = self.walkers[record].limit = NULL
        check_signals()
        return {<u32>self.order[record]: out for record, out in self.written.items()}

    cdef int make_room(self, u64 number) except -1:
        cdef Walker* walker = self.walkers + number
        cdef Buffer out = self.written[number] if walker.at else self.written.setdefault(number, Buffer())
        out.size = walker.at - out.data if walker.at else 0
        walker.at = room(out, 64)
        walker.limit = out.data + out.capacity - 8
        return 0

    cdef int begin(self) except -1:
        cdef Edge place
        cdef u32 i
        for i in range(self.gbwt.beginnings.size // sizeof(Edge)):
            place = (<Edge*>self.gbwt.beginnings.data)[<u32>self.order[i]]
            if place.node and <int>(place.node & 1) == self.direction:
                self.walkers[i].rank, self.walkers[i].next = place.rank, NONE
                self.arrive(place.node - self.gbwt.offset, List(i, i))
        return 0

    cdef int arrive(self, u64 record, List new) except -1:
        cdef Walker* walkers = self.walkers
        cdef List old = List(self.heads[record], NONE)
        cdef u32* link = self.heads + record
        if old.head == NONE:
            push_in_order(self.heap, self.gbwt.count - record if self.direction else record)
            link[0], walkers[new.head].tail = new.head, new.tail
            return 0
        old.tail = walkers[old.head].tail
        if walkers[new.head].rank < walkers[old.head].rank:
            old, new = new, old
        link[0] = old.head
        if walkers[old.tail].rank < walkers[new.head].rank:
            link, old.head = &walkers[old.tail].next, NONE
        while old.head != NONE:
            link[0] = old.head
            link, old.head = &walkers[old.head].next, walkers[old.head].next
            if old.head != NONE and walkers[new.head].rank < walkers[old.head].rank:
                old, new = new, old
        link[0], walkers[self.heads[record]].tail = new.head, new.tail
        return 0

    cdef i64 leave(self, u64 record) except -1:
        """Moves every path at a record on by a step. Returns how many there were."""
        cdef Cursor cursor
        cdef u64 i, edge = 0, at = 0, length = 0, count = 0, degree = self.gbwt.open(record, &cursor)
        cdef Edge* edges = <Edge*>self.gbwt.edges.data
        cdef List* lists = <List*>memset(resize(self.lists, sizeof(List) * degree), 255, sizeof(List) * degree)
        cdef u32 path = self.heads[record]
        cdef Walker* walker
        cdef int side = self.sides[record + self.gbwt.offset - self.gbwt.first]
        cdef i64 bases = self.starts[(side >> 1) + 1] - self.starts[side >> 1] if side >= 0 else 0
        cdef i64 checkpoints = -1
        if degree == 1:
            length = NONE
        elif <u64>(cursor.end - cursor.at) > LONG * (RUNS_A_CHECKPOINT + degree):
            checkpoints = self.checkpoints_for(record, cursor, degree)
        cdef Walker* walkers = self.walkers
        cdef u32 last = NONE
        self.heads[record] = NONE
        while path != NONE:  # the run that has been read last is of `edge`, and has the visits from `at` on
            if checkpoints >= 0:
                i = self.jump(checkpoints, walkers[path].rank, at + length, degree, &cursor)
                if i:
                    at, length = i, 0
            while walkers[path].rank >= at + length:
                edges[edge].rank, at = edges[edge].rank + length, at + length
                length = next_run(&cursor, degree, &edge)
            if lists[edge].head == NONE:
                lists[edge].head = path
            else:
                walkers[lists[edge].tail].next = path
            i = edges[edge].rank - at
            while path != NONE and walkers[path].rank < at + length:
                walker, last, count = walkers + path, path, count + 1
                if side >= 0:
                    if walker.at >= walker.limit:
                        self.make_room(path)
                    walker.at = write_number(walker.at, folded(<i64>side - walker.side))
                    walker.side, walker.bases = side, walker.bases + bases
                walker.rank, path = walker.rank + i, walker.next
            lists[edge].tail = last
        for i in range(degree):
            if lists[i].head != NONE and edges[i].node:
                self.walkers[lists[i].tail].next = NONE
                self.arrive(edges[i].node - self.gbwt.offset, lists[i])
        return count

    cdef i64 checkpoints_for(self, u64 record, Cursor cursor, u64 degree) except -1:
        """Where they are kept: their number, and for each its first visit, its byte, and the rank of each edge."""
        cdef u64 i, edge, length, at = 0, runs = 0, first = self.checkpoints.size // 8
        cdef u64 known = note(self.checkpoints_of, record, 0, first)[0]
        cdef Edge* edges = <Edge*>self.gbwt.edges.data
        if known != first:
            return known
        push64(self.checkpoints, 0)
        while cursor.at < cursor.end:
            if runs % (RUNS_A_CHECKPOINT + degree) == 0:
                (<u64*>self.checkpoints.data)[first] += 1
                push64(self.checkpoints, at)
                push64(self.checkpoints, cursor.at - self.gbwt.data)
                for i in range(degree):
                    push64(self.checkpoints, edges[i].rank)
            length, runs = next_run(&cursor, degree, &edge), runs + 1
            edges[edge].rank, at = edges[edge].rank + length, at + length
        self.gbwt.open(record, &cursor)
        return first

    cdef u64 jump(self, u64 first, u64 rank, u64 read, u64 degree, Cursor* cursor) noexcept:
        """To the last checkpoint at or before a visit, and returns its first visit; or 0 if that has been `read`."""
        cdef const u64* found = <u64*>self.checkpoints.data + first + 1
        cdef u64 i, count = (found - 1)[0]
        while count > 1:
            found += (count // 2) * (degree + 2) if found[(count // 2) * (degree + 2)] <= rank else 0
            count -= count // 2
        if found[0] <= read:
            return 0
        cursor.at = self.gbwt.data + found[1]
        for i in range(degree):
            (<Edge*>self.gbwt.edges.data)[i].rank = found[2 + i]
        return found[0]
