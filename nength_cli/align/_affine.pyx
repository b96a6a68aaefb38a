"""Extends an alignment along the graph's walks, or along a plain text, with affine gaps, until its score drops.

    bases  -->  a a a a | b | d d d d          A column holds the best score of each row (Gotoh 1982), but only in
    rows    |   # # .     c                    the band that is within `drop` of the best so far (Zhang and others
            v   . # # #   #   # .              1998). Eight rows are one vector, and an insertion runs down them in
                  . # #   #   # # # .          three shifts. Where walks meet, their columns merge by the maximum.

Nodes are taken in the order of the rows that they have reached, so the arms of a bubble mostly wait for each other
whatever the order of the file. A walk that comes late goes on only if it has a cell that is better.
"""

cimport cython

from nength_cli.align._alignment cimport (
    DELETION, INSERTION, MATCH, SUBSTITUTION, Alignment, Scoring, Step, add_run, go_on,
)
from nength_cli.align._letters cimport Letters
from nength_cli.align.walking cimport exits_at, next_fork, take_exit
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Segments, Side
from nength_cli.index.bases cimport Bases, bases_of
from nength_cli.native._buffer cimport Buffer, extend, push64, resize, room
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.heap cimport pop_least, push_in_order
from nength_cli.native.lanes cimport (
    Lanes, above, after, greater, i16, if_equal, lanes_of, largest, last, minus, plus, up,
)
from nength_cli.native.machine cimport NONE, i64, lowest_bit, u8, u32, u64

cdef enum:
    ZERO = 20_000  # the cell of the empty alignment. The zeros that a shift brings in can never grow to be alive.
    NO_BASE = 16
    CHUNK = 32  # bases in a node, so that walks in a long side keep in step too
    LAST_LANE = 1 << 15  # in what `above` returns
    WALKS = 24  # columns for each row, past which it gives up
    MOST_CELLS = 1 << 26  # bytes


cdef inline Lanes least(Lanes bar, Lanes rising, i64 floor) noexcept nogil:
    """What a cell must be above to be alive. `floor` is what the group's first row needs, to reach the goal."""
    return bar if floor < 0 else greater(bar, plus(rising, lanes_of(floor)))


@cython.final
cdef class Affine:
    def __init__(self, Segments segments, Letters letters):
        self.segments, self.letters, self.node_at = segments, letters, Memo()
        self.codes, self.cells, self.bands, self.nodes = Buffer(), Buffer(), Buffer(), Buffer()
        self.edges, self.heap, self.runs, self.steps = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int fill(
        self, const Source* source, u64 at, u64 rows, const Scoring* scoring, i64 drop, i64 goal
    ) except -1 nogil:
        """Row r has taken r letters from `at` on. Leaves `best`, `last_row` and `corner`.

        With a `goal`, only the best alignment that reaches it is wanted, so the goal rises with what is found.
        """
        self.goal = goal if goal == NO_GOAL else goal + ZERO
        self.source, self.scoring, self.rows, self.groups, self.drop = source[0], scoring[0], rows, rows // 8 + 1, drop
        cdef i16* codes = <i16*>resize(self.codes, 16 * self.groups)
        cdef u64 i, groups = min(self.groups, max(drop - scoring.gap_open, 0) // scoring.gap_extend // 8 + 1)
        cdef i16* cells = <i16*>resize(self.cells, 32 * groups)
        codes[0], (<Lanes*>codes)[self.groups - 1] = 0, lanes_of(0)
        for i in range(rows):
            codes[i + 1] = self.letters.stands_for[self.letters.text[at + i]]
        for i in range(8 * groups):  # a group has 8 scores, and then 8 of alignments that end in a deletion
            cells[i + (i & ~7)] = ZERO - (scoring.gap_open + <i64>i * scoring.gap_extend if i else 0)
            cells[i + (i & ~7) + 8] = 0
        (<Band*>resize(self.bands, sizeof(Band)))[0] = Band(0, 0, 0, groups, NO_BASE)
        (<Node*>resize(self.nodes, sizeof(Node)))[0] = Node(source.side, source.offset, 1, 0, 0, NONE, ZERO, True)
        self.best, self.last_row, self.corner = Cell(ZERO, 0, 0), Cell(self.cell(0, rows, False), 0, 0), Cell(0, 0, 0)
        self.edges.size = self.heap.size = 0
        wipe(self.node_at)
        self.leave(0, source.offset)
        while self.heap.size:
            if self.bands.size > sizeof(Band) * WALKS * (rows + drop + CHUNK) or self.cells.size > MOST_CELLS:
                self.gave_up = True
                break
            self.run(<u32>pop_least(self.heap))
        self.work += self.cells.size // 32
        self.best.score, self.last_row.score = self.best.score - ZERO, self.last_row.score - ZERO
        self.corner.score -= ZERO
        return 0

    cdef int run(self, u64 number) except -1 nogil:
        cdef Node* node = <Node*>self.nodes.data + number
        cdef u64 i, g, offset = node.offset, stop = node.side.length, groups = self.groups
        cdef Bases bases
        if not self.source.text:
            stop = next_fork(self.segments, &node.side, offset, self.source.back)
        stop = min(stop, (offset // CHUNK + 1) * CHUNK)
        if not self.source.text:
            bases = bases_of(self.segments, &node.side, offset, stop - offset)
        node.size, node.bands, node.done = stop - offset, self.bands.size // sizeof(Band), True
        cdef Band* bands = <Band*>room(self.bands, CHUNK * sizeof(Band))
        room(self.cells, 32 * CHUNK * groups)
        cdef Band before = (<Band*>self.bands.data)[node.entry], band
        cdef const Lanes* codes = <Lanes*>self.codes.data
        cdef Lanes* out = <Lanes*>(self.cells.data + self.cells.size)
        cdef Lanes* own
        cdef const Lanes* earlier
        cdef i16[8] distances
        cdef Cell ending
        cdef i64 peak = node.peak, gap = self.scoring.gap_extend
        for i in range(8):
            distances[i] = (i + 1) * gap
        cdef Lanes one = lanes_of(gap), two = lanes_of(2 * gap), four = lanes_of(4 * gap), ramp = (<Lanes*>distances)[0]
        cdef Lanes opening = lanes_of(self.scoring.gap_open), mismatch = lanes_of(self.scoring.mismatch)
        cdef Lanes reward = lanes_of(self.scoring.match + self.scoring.mismatch), nothing = lanes_of(0)
        for i in range(8):
            distances[i] = i * self.scoring.match
        cdef Lanes rising = (<Lanes*>distances)[0]
        cdef i64 floor, stride = 8 * self.scoring.match
        cdef i64 all_rows = self.scoring.match * self.rows + self.scoring.clip + 1
        cdef Lanes bar, base, left, upper, deleted, score, running, carried, top, alive
        for i in range(stop - offset):
            if self.source.text:
                band.base = self.letters.stands_for[self.source.text[offset + i]] or NO_BASE
            else:
                band.base = NO_BASE if bases.other >> i & 1 else 1 << ((bases.low >> i & 1) + 2 * (bases.high >> i & 1))
            base, bar = lanes_of(band.base), lanes_of(peak - self.drop - 1)
            band.at, band.first, g = (out - <Lanes*>self.cells.data) // 2, before.low, before.low
            earlier, own = self.group(&before, 0), out - 2 * g
            upper = carried = top = nothing
            floor = self.goal - all_rows
            while True:  # `upper` is the group above in the column before, and `carried` the insertions from above
                left = deleted = nothing
                if g < before.high:
                    left = earlier[2 * g]
                    deleted = minus(greater(earlier[2 * g + 1], minus(left, opening)), one)
                score = greater(plus(minus(after(upper, left), mismatch), if_equal(codes[g], base, reward)), deleted)
                running = greater(score, minus(up(score, 1), one))
                running = greater(running, minus(up(running, 2), two))
                running = greater(greater(running, minus(up(running, 4), four)), minus(carried, ramp))
                top, score = greater(top, score), greater(score, minus(running, opening))
                out[0], out[1], out, upper, carried, g = score, deleted, out + 2, left, last(running), g + 1
                if g >= before.high:
                    alive = least(bar, rising, floor + stride * <i64>(g - 1))
                    if g == groups or not above(greater(score, left), alive) & LAST_LANE:
                        break
            band.low, band.high = band.first, g
            while band.low < g and not above(own[2 * band.low], least(bar, rising, floor + stride * band.low)):
                band.low += 1
            if band.low == g:
                break
            while not above(own[2 * band.high - 2], least(bar, rising, floor + stride * (band.high - 1))):
                band.high -= 1
            bands[i] = before = band
            self.bands.size += sizeof(Band)
            peak = max(peak, largest(top))
            if peak > self.best.score:
                self.best = Cell(peak, number, node.bands + i)
                self.goal = self.goal if self.goal == NO_GOAL else max(self.goal, peak)
            if band.high == groups:
                ending = Cell((<i16*>(own + 2 * (groups - 1)))[self.rows & 7], number, node.bands + i)
                if ending.score > self.last_row.score:
                    self.last_row = ending
                if offset + i + 1 == node.side.length:
                    self.corner = ending
        else:
            self.cells.size, node.peak = <u8*>out - self.cells.data, peak
            return self.leave(number, stop)
        self.cells.size = <u8*>out - self.cells.data
        return 0

    cdef int leave(self, u64 number, u64 offset) except -1 nogil:
        """From the node's last band, to whatever follows this offset of its side."""
        cdef Node node = (<Node*>self.nodes.data)[number]
        cdef u64 i, row, low = 0, high = 0
        cdef i64 entry
        cdef Side head
        if not self.source.text:
            exits_at(self.segments, &node.side, offset, self.source.back, &low, &high)
        row = self.best_row(node.bands + node.size - 1) if self.heap.size or low < high else 0
        if offset < node.side.length:
            self.enter(&node.side, offset, number, row)
        for i in range(low, high):
            entry = take_exit(self.segments, i, &node.side, offset, self.source.back, &head)
            if entry >= 0:
                self.enter(&head, entry, number, row)
        return 0

    cdef int enter(self, const Side* side, u64 offset, u64 tail, u64 row) except -1 nogil:
        cdef u64 count = self.nodes.size // sizeof(Node)
        cdef u64* latest = note(self.node_at, side.first, offset, count)
        cdef Node* node = <Node*>self.nodes.data + tail
        cdef u64 band = node.bands + node.size - 1
        cdef i64 peak = node.peak
        node = <Node*>self.nodes.data + latest[0]
        if latest[0] < count:
            peak = max(peak, node.peak if not node.done else self.cell(node.entry, self.best_row(node.entry), False))
            if not self.adds_to(band, node.entry, peak - self.drop - 1):
                return 0
        if latest[0] < count and not node.done:
            node.entry, node.peak = self.merged(band, node.entry), peak
        else:
            node, latest[0] = <Node*>extend(self.nodes, sizeof(Node)), count
            node[0] = Node(side[0], offset, 0, band, 0, NONE, peak, False)
            push_in_order(self.heap, row << 32 | count)
        (<Edge*>extend(self.edges, sizeof(Edge)))[0] = Edge(tail, node.edge)
        node.edge = self.edges.size // sizeof(Edge) - 1
        return 0

    cdef bint adds_to(self, u64 band, u64 other, i64 bar) noexcept nogil:
        """Whether it has a cell that is above the bar and above the other's."""
        cdef const Band* one = <Band*>self.bands.data + band
        cdef const Band* known = <Band*>self.bands.data + other
        cdef Lanes least
        cdef u64 g, half
        for g in range(one.low, one.high):
            for half in range(2):
                least = lanes_of(bar)
                if known.low <= g < known.high:
                    least = greater(least, self.group(known, g)[half])
                if above(self.group(one, g)[half], least):
                    return True
        return False

    cdef i64 merged(self, u64 one, u64 other) except -1 nogil:
        cdef Band first = (<Band*>self.bands.data)[one], second = (<Band*>self.bands.data)[other]
        cdef u64 g, half, low = min(first.low, second.low), high = max(first.high, second.high)
        (<Band*>extend(self.bands, sizeof(Band)))[0] = Band(self.cells.size // 32, low, low, high, NO_BASE)
        cdef Lanes* out = <Lanes*>extend(self.cells, 32 * (high - low))
        for g in range(low, high):
            for half in range(2):
                out[0] = self.group(&first, g)[half] if first.low <= g < first.high else lanes_of(0)
                if second.low <= g < second.high:
                    out[0] = greater(out[0], self.group(&second, g)[half])
                out += 1
        return self.bands.size // sizeof(Band) - 1

    cdef inline Lanes* group(self, const Band* band, u64 number) noexcept nogil:
        return <Lanes*>self.cells.data + 2 * (<i64>band.at + <i64>number - band.first)

    cdef inline i64 cell(self, u64 band, u64 row, bint in_deletion) noexcept nogil:
        cdef const Band* own = <Band*>self.bands.data + band
        return (<i16*>(self.group(own, row >> 3) + in_deletion))[row & 7] if own.first <= row >> 3 < own.high else 0

    cdef u64 best_row(self, u64 band) noexcept nogil:
        cdef const Band* own = <Band*>self.bands.data + band
        cdef Lanes top = lanes_of(0)
        cdef u64 g
        for g in range(own.low, own.high):
            top = greater(top, self.group(own, g)[0])
        top, g = lanes_of(largest(top) - 1), own.low
        while not above(self.group(own, g)[0], top):
            g += 1
        return 8 * g + lowest_bit(above(self.group(own, g)[0], top)) // 2

    cdef int trace(self, Cell end, u64 row, Alignment out) except -1 nogil:
        """Adds the alignment that ends in this row of the cell's band. It prefers a match or mismatch to a gap."""
        cdef const Node* nodes = <Node*>self.nodes.data
        cdef const Node* node = nodes + end.node
        cdef const Band* bands = <Band*>self.bands.data
        cdef const i16* codes = <i16*>self.codes.data
        cdef const Step* step
        cdef u64 i, before, edge, operation, run = MATCH, band = end.band, size
        cdef i64 score = end.score + ZERO, gain, gap = self.scoring.gap_extend
        cdef bint in_deletion = False
        self.runs.size = self.steps.size = 0
        while node != nodes:
            (<Step*>extend(self.steps, sizeof(Step)))[0] = Step(
                node.side, node.offset, node.offset + band + 1 - node.bands, 0
            )
            while band + 1 > node.bands:  # `score` is that of this band and row, in or not in a deletion
                before, size = band - 1 if band > node.bands else node.entry, 1
                operation = MATCH if codes[row] == bands[band].base else SUBSTITUTION
                gain = self.scoring.match if operation == MATCH else -self.scoring.mismatch
                if not in_deletion and row and self.cell(before, row - 1, False) + gain == score:
                    score, row, band = score - gain, row - 1, band - 1
                elif in_deletion or self.cell(band, row, True) == score:
                    in_deletion = self.cell(before, row, False) - self.scoring.gap_open - gap != score
                    score += gap if in_deletion else gap + self.scoring.gap_open
                    operation, band = DELETION, band - 1
                else:
                    operation, score = INSERTION, score + self.scoring.gap_open + gap
                    while size <= row and self.cell(band, row - size, False) != score:
                        size, score = size + 1, score + gap
                    if size > row:
                        return damaged()
                    row -= size
                if operation != run & 3:
                    push64(self.runs, run)
                    run = operation
                run += size << 2
            edge = node.edge
            while edge != NONE:
                node, edge = nodes + (<Edge*>self.edges.data)[edge].tail, (<Edge*>self.edges.data)[edge].earlier
                band = node.bands + node.size - 1
                if self.cell(band, row, in_deletion) == score:
                    break
        push64(self.runs, run)
        add_run(out, INSERTION, row)
        for i in range(self.runs.size // 8, 0, -1):
            add_run(out, (<u64*>self.runs.data)[i - 1] & 3, (<u64*>self.runs.data)[i - 1] >> 2)
        for i in range(self.steps.size // sizeof(Step), 0, -1):
            step = <Step*>self.steps.data + i - 1
            go_on(out, &step.side, step.entry, step.stop)
        return 0
