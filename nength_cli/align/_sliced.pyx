"""Aligns DNA along every walk from many places at once, with any budget, a slice of the query at a time.

                 vertices ...................          Only one row is kept from slice to slice, and of that only
    top row       .  .  3  2  3  .  .  .  .  .         the cells within the budget. So memory is bounded by the
    56 letters          |  |  |  |  |  |  |            graph, however many walks there are, and anchors of one
    bottom row    .  .  .  .  .  .  4  3  4  .         match cost no more than one of them.

Within a slice, a column runs along a side and then enters the sides that follow. A side runs again if its entry
falls, as in GraphAligner (Rautiainen, Makinen and Marschall 2019). Columns combine by their least, so the order of
the runs changes only the work: each round takes the sides in the order of the file, which is mostly that of the walks.
To go back from a vertex, it goes ahead from its twin with the query's reverse complement.
"""

cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.align.hamming cimport label_of, unequal
from nength_cli.align.myers cimport FAR, ROWS, Column, all_of, cell, least_of, rising_from, take_base
from nength_cli.index._segments cimport Segments, Side, departure, departures_from, side_of
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.index.bases cimport Bases, bases_of
from nength_cli.native._buffer cimport Buffer, append, check_signals, extend, push64, room
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.heap cimport pop_least, push_in_order
from nength_cli.native.machine cimport NO_LABEL, i64, lowest_bit, ones, reverse_bits, u8, u32, u64
from nength_cli.native.sorting cimport sort_unique

cdef enum:
    COLUMNS_A_STEP = 16  # of work
    ENTRY_STEPS = 4  # so that the work limit bounds the memory of a slice

cdef u64 NO_CELL = <u64>-1  # follows the last cell, and is past every vertex


@cython.final
cdef class Sliced:
    def __init__(self, Segments segments, Letters letters):
        self.segments, self.letters, self.entry_at = segments, letters, Memo()
        self.cells, self.following, self.sources, self.entries, self.heap, self.later = [Buffer() for _ in range(6)]

    cdef void clear(self) noexcept nogil:
        self.cells.size = self.sources.size = 0

    cdef bint is_empty(self) noexcept nogil:
        return not (self.cells.size or self.sources.size)

    cdef int add_source(self, u64 vertex, u64 skipped, u64 cost) except -1 nogil:
        (<Source*>extend(self.sources, sizeof(Source)))[0] = Source(vertex, skipped, cost)
        return 0

    cdef int add_start(self, const Side* side, u64 offset) except -1 nogil:
        """Before the first letter, and in order. A cell at the base before does as well as a source, for less."""
        if offset and label_of(self.segments, side, offset - 1) != NO_LABEL:
            return push64(self.cells, (side.first + offset - 1) << COST_BITS)
        return self.add_source(side.first + offset, 0, 0)

    cdef int take_letter(self, u64 at, bint backward, u64 most, bint exact) except -1 nogil:
        """With no indel, and if it is `exact` with no mismatch."""
        cdef const u64* cells = <u64*>self.cells.data
        cdef const Source* sources = <Source*>self.sources.data
        cdef u64 i, j, low, high, offset, wanted = self.letters.stands_for[self.letters.text[at]]
        cdef Side head, side = Side(0, 0, 0, 0)
        wanted = (wanted >> 2 | wanted << 2) & 15 if backward else wanted  # a complement differs in its high bit
        self.following.size, self.most = 0, most
        for i in range(self.sources.size // sizeof(Source)):
            side_of(self.segments, sources[i].vertex, &side)
            self.reach(&side, sources[i].vertex - side.first, sources[i].cost, wanted, exact)
        for i in range(self.cells.size // 8):
            if (cells[i] >> COST_BITS) - side.first >= side.length:
                side_of(self.segments, cells[i] >> COST_BITS, &side)
            offset = (cells[i] >> COST_BITS) - side.first + 1
            if offset < side.length:
                self.reach(&side, offset, cells[i] & ANY_COST, wanted, exact)
                continue
            departures_from(self.segments, side.number, &low, &high)
            for j in range(low, high):
                offset = departure(self.segments, j, &head)
                self.reach(&head, offset, cells[i] & ANY_COST, wanted, exact)
        self.steps += 1 + self.cells.size // 32
        self.sources.size = 0
        return self.move_down()

    cdef inline int reach(self, const Side* side, u64 offset, i64 cost, u64 wanted, bint exact) except -1 nogil:
        cdef u64 label = label_of(self.segments, side, offset)
        if label == NO_LABEL or not (wanted >> label & 1 or (cost < self.most and not exact)):
            return 0
        return push64(self.following, (side.first + offset) << COST_BITS | (cost + (~wanted >> label & 1)))

    cdef int take_slice(self, u64 at, u64 rows, bint backward, u64 most) except -1 nogil:
        """Up to ROWS letters from `at` on, with edits. Going `backward`, the last of them is the top row."""
        cdef Source* sources = <Source*>self.sources.data
        cdef u64 i, key, kept = 0
        cdef Side side = Side(0, 0, 0, 0)
        cdef Entry* entry
        for i in range(4):
            key = ~unequal(self.letters, all_of(i ^ 2 if backward else i), at)
            self.equal[i] = reverse_bits(key) >> (64 - rows) if backward else key
        self.rows, self.most, self.rank, self.tidied = rows, most, 0, 1 << 20
        self.following.size = self.entries.size = self.heap.size = self.later.size = 0
        wipe(self.entry_at)
        (<u64*>room(self.cells, 8))[0] = NO_CELL
        for i in range(self.cells.size // 8):
            key = (<u64*>self.cells.data)[i] >> COST_BITS
            if key - side.first >= side.length:
                side_of(self.segments, key, &side)
                self.enter(&side, 0, rising_from(FAR)).cells = <u64*>self.cells.data + i
        for i in range(self.sources.size // sizeof(Source)):
            # The rows above a source fall towards it, which lets more through. Only a search for starts has any.
            side_of(self.segments, sources[i].vertex, &side)
            key = ones(sources[i].skipped)
            self.enter(&side, sources[i].vertex - side.first, Column(~key, key, sources[i].cost + sources[i].skipped))
            sources[kept] = Source(sources[i].vertex, 0, sources[i].cost + rows - sources[i].skipped)
            kept += sources[kept].cost <= most
        self.sources.size = kept * sizeof(Source)
        while (self.heap.size or self.later.size) and self.steps <= self.most_steps:
            if not self.heap.size:
                for i in range(self.later.size // 8):
                    push_in_order(self.heap, (<u64*>self.later.data)[i])
                self.later.size = 0
            key = pop_least(self.heap)
            self.rank, entry = key >> 32, <Entry*>self.entries.data + <u32>key
            entry.queued = False
            self.run(entry[0])
            (<Entry*>self.entries.data)[<u32>key].cells = &NO_CELL
        return self.move_down()

    cdef Entry* enter(self, const Side* side, u64 offset, Column column) except NULL nogil:
        """Queues the side unless it has had as good a column there: in this round if its turn is still to come."""
        cdef u64 count = self.entries.size // sizeof(Entry), number = note(self.entry_at, side.first, offset, count)[0]
        cdef u64 rank = (ones(31) - (side.number >> 1) if side.number & 1 else side.number >> 1) + 1
        if number == count:
            (<Entry*>extend(self.entries, sizeof(Entry)))[0] = Entry(side[0], offset, column, &NO_CELL, False)
            self.steps += ENTRY_STEPS
        cdef Entry* entry = <Entry*>self.entries.data + number
        if number < count:
            if entry.column.first != FAR:
                column = least_of(entry.column, column, self.rows)
                if column.first == entry.column.first and not (
                    ((column.rises ^ entry.column.rises) | (column.falls ^ entry.column.falls)) & ones(self.rows)
                ):
                    return entry
            entry.column = column
        if not entry.queued:
            entry.queued = True
            if rank > self.rank:
                push_in_order(self.heap, rank << 32 | number)
            else:
                push64(self.later, rank << 32 | number)
        return entry

    cdef int run(self, Entry entry) except -1 nogil:
        """To the end of the side. A column with no cell within the budget is dropped, until the top row has one."""
        cdef u64 i, size, clean, low, high, end = entry.side.first + entry.side.length
        cdef u64 vertex = entry.side.first + entry.offset, rows = self.rows
        cdef const u64* cells = entry.cells
        cdef Column column = entry.column
        cdef i64 top, bottom, most = self.most
        cdef bint alive = column.first != FAR
        cdef u64* out
        cdef Bases bases
        cdef Side head
        while vertex < end if alive else cells[0] >> COST_BITS < end:
            out = <u64*>room(self.following, 8 * (ROWS + 1))
            if not alive:
                vertex, column, alive = (cells[0] >> COST_BITS) + 1, rising_from(cells[0] & ANY_COST), True
                out[0] = cells[0] + rows
                out += column.first + <i64>rows <= most
                cells += 1
            size = clean = min(<u64>ROWS, end - vertex)
            if size:
                bases = bases_of(self.segments, &entry.side, vertex - entry.side.first, size)
                clean = lowest_bit(bases.other | <u64>1 << size)
            for i in range(clean):
                top = FAR
                if cells[0] >> COST_BITS == vertex:
                    top, cells = cells[0] & ANY_COST, cells + 1
                take_base(&column, self.equal[(bases.low >> i & 1) | (bases.high >> i & 1) << 1], top)
                bottom = cell(&column, rows)
                out[0] = vertex << COST_BITS | bottom
                out += bottom <= most
                vertex += 1
                if column.first + bottom > 2 * most + <i64>rows:  # even if it fell all the way and then rose
                    alive = False
                    break
            alive &= clean == size
            self.following.size, self.steps = <u8*>out - self.following.data, self.steps + 1 + clean // COLUMNS_A_STEP
        if alive:
            departures_from(self.segments, entry.side.number, &low, &high)
            for i in range(low, high):
                size = departure(self.segments, i, &head)
                self.enter(&head, size, column)
        if self.following.size > 16 * self.tidied:
            self.following.size = 8 * sort_unique(<u64*>self.following.data, self.following.size // 8, COST_BITS)
            self.tidied = max(self.tidied, self.following.size // 8)
        return 0

    cdef int move_down(self) except -1 nogil:
        """Past the work limit it drops everything, and the caller sees that from `steps`."""
        self.cells.size = 0
        if self.following.size > 4096:
            check_signals()
        if self.steps > self.most_steps:
            self.sources.size = 0
            return 0
        cdef u64 count = sort_unique(<u64*>self.following.data, self.following.size // 8, COST_BITS)
        return append(self.cells, self.following.data, 8 * count)
