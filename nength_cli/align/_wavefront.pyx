"""Aligns part of a query along every walk from one place, back or ahead, by wavefronts.

    cost 0    ======>x                A front runs along its diagonal for as long as the letters match. Only the
    cost 1           `=>x  ==>x       furthest on each diagonal of each side goes on to the next cost, so the
    cost 2               `========>   work is the square of the edits, and not the product with the length.

Running on is safe while more letters are left than edits. Within that many of the end, where it would pass over
vertices that have a distance of their own, a front takes a letter at a time.
"""

cimport cython

from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered
from nength_cli.index._states cimport COST_BITS
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.native._buffer cimport Buffer, check_signals, extend, push64
from nength_cli.native.machine cimport NO_LABEL, NONE, highest_bit, i64, lowest_bit, ones, u32, u64
from nength_cli.align._letters cimport Letters
from nength_cli.align.hamming cimport label_of, unequal


@cython.final
cdef class Wavefront:
    def __init__(self, Segments segments, Letters letters, bint indels):
        self.segments, self.letters, self.indels = segments, letters, indels
        self.fronts, self.pending, self.marks = Buffer(), Buffer(), Buffer()
        self.marks.zeroed(256 * sizeof(Mark))

    cdef i64 back(self, const Side* side, u64 stop, u64 at, u64 length, u64 count, u64 budget) except -1 nogil:
        """The fewest edits between the first `count` letters and a walk that ends before `stop`, or budget + 1."""
        cdef Front front
        self.ahead, self.at, self.cost, self.budget = False, at, 0, budget
        self.fixed, self.free = self.letters.before, length - self.letters.after
        self.zoned = self.indels and self.fixed
        front.side, front.left, front.moved = side[0], count, False
        self.set_stretch(&front, stop)
        self.spread(&front)
        return self.cost if self.found >= 0 else budget + 1

    cdef int forth(
        self, const Side* side, u64 offset, bint moved, u64 at, u64 length, u64 done, u64 cost, u64 budget, Buffer ends
    ) except -1 nogil:
        """Adds vertex << COST_BITS | edits for each vertex where the letters after `done` can end."""
        cdef Front front
        if self.ends is not ends:
            with gil:
                self.ends = ends
        self.ahead, self.at, self.cost, self.budget, self.zoned = True, at + length, cost, budget, self.indels
        self.fixed, self.free = self.letters.after, length - self.letters.before
        front.side = side[0]
        front.floor, front.room, front.left, front.moved = 0, side.length - offset, length - done, moved
        return self.spread(&front)

    cdef int spread(self, Front* first) except -1 nogil:
        cdef u64 i, start = 0
        cdef Front front, child
        cdef bint takes_base
        self.fronts.size, self.marked, self.found, self.epoch = 0, 0, -1, self.epoch + 1
        first.parent, first.step, self.least_left, self.level = NONE, MATCH, first.left, 0
        self.visit(first)
        while self.cost < self.budget and self.found < 0 and start < self.fronts.size // sizeof(Front):
            self.cost, self.level = self.cost + 1, self.fronts.size // sizeof(Front)
            for i in range(start, self.level):
                front = (<Front*>self.fronts.data)[i]
                if front.outrun or not self.fixed <= front.left <= self.free:
                    continue
                takes_base = front.room and label_of(self.segments, &front.side, next_offset(self, &front)) != NO_LABEL
                if takes_base and front.left > self.fixed:
                    child = stepped(&front, i, SUBSTITUTION, 1, 1)
                    self.visit(&child)
                if self.indels and front.left > self.fixed:
                    child = stepped(&front, i, INSERTION, 1, 0)
                    self.visit(&child)
                if self.indels and takes_base:
                    child = stepped(&front, i, DELETION, 0, 1)
                    self.visit(&child)
                if self.found >= 0:
                    break
            start = self.level
        return 0

    cdef int visit(self, Front* front) except -1 nogil:
        """Settles a front, and all that it leads to at no cost."""
        self.pending.size = 0
        while self.found < 0:
            self.settle(front)
            if not self.pending.size:
                break
            self.pending.size -= sizeof(Front)
            front[0] = (<Front*>(self.pending.data + self.pending.size))[0]
        return 0

    cdef int settle(self, Front* front) except -1 nogil:
        cdef u64 number = self.fronts.size // sizeof(Front), zone = self.fixed + self.budget - self.cost
        cdef bint stepwise = self.zoned and self.cost < self.budget and front.left >= self.fixed
        cdef bint exact_cell = self.zoned and front.left <= self.fixed + self.budget
        cdef Mark* mark = self.mark_of(front)
        if mark.epoch == self.epoch and mark.left <= front.left:
            return 0
        self.steps += 1
        front.matched = self.run(front, (front.left - min(front.left, zone)) if stepwise else front.left)
        front.left, front.room = front.left - front.matched, front.room - front.matched
        front.moved |= front.matched > 0
        front.outrun = False
        if mark.epoch != self.epoch:
            self.marked += 1
        elif mark.front >= self.level and (<Front*>self.fronts.data)[mark.front].left >= front.left > zone:
            (<Front*>self.fronts.data)[mark.front].outrun = True
        mark.epoch, mark.front = self.epoch, number
        mark.left = 0 if exact_cell else max(front.left, self.fixed + self.budget + 1 if self.zoned else 0)
        (<Front*>extend(self.fronts, sizeof(Front)))[0] = front[0]
        self.least_left = min(self.least_left, front.left)

        if not front.left and front.moved:
            if not self.ahead:
                self.found = number
                return 0
            push64(self.ends, front.side.first + front.side.length - front.room - 1 << COST_BITS | self.cost)
        if not front.room:
            if front.left or (self.ahead and stepwise):
                self.cross(front, number)
        elif stepwise and 0 < front.left <= zone and self.run(front, 1):
            (<Front*>extend(self.pending, sizeof(Front)))[0] = stepped(front, number, MATCH, 1, 1)
        return self.grow_marks() if 2 * self.marked * sizeof(Mark) > self.marks.size else 0

    cdef int cross(self, const Front* front, u64 number) except -1 nogil:
        cdef u64 i, low, high
        cdef Crossing crossing
        cdef Front child = stepped(front, number, CROSSING, 0, 0)
        child.moved = False
        if self.ahead:
            crossings_into(&self.segments.departures, front.side.number ^ 1, &low, &high)
            for i in range(low, high):
                crossing = crossing_at(&self.segments.departures, i)
                side_numbered(self.segments, crossing.tail >> 1 ^ 1, &child.side)
                if crossing.entry >= child.side.length:
                    return damaged()
                child.room = child.side.length - crossing.entry
                (<Front*>extend(self.pending, sizeof(Front)))[0] = child
            return 0
        crossings_into(&self.segments.crossings, front.side.number, &low, &high)
        for i in range(low, high):
            crossing = crossing_at(&self.segments.crossings, i)
            if crossing.entry == front.floor and crossing.tail >> 1 & 1 < self.segments.strands:
                side_numbered(self.segments, crossing.tail >> 1, &child.side)
                child.crossing = i
                self.set_stretch(&child, child.side.length)
                (<Front*>extend(self.pending, sizeof(Front)))[0] = child
        if front.floor:
            child.side, child.step = front.side, ONWARD
            self.set_stretch(&child, front.floor)
            (<Front*>extend(self.pending, sizeof(Front)))[0] = child
        return 0

    cdef int set_stretch(self, Front* front, u64 stop) except -1 nogil:
        cdef u64 i, low, high, entry
        if not stop:
            return damaged()
        front.floor = 0
        if self.segments.crossings.entry_bits:
            crossings_into(&self.segments.crossings, front.side.number, &low, &high)
            for i in range(low, high):
                entry = crossing_at(&self.segments.crossings, i).entry
                front.floor = entry if front.floor < entry < stop else front.floor
        front.room = stop - front.floor
        return 0

    cdef inline u64 run(self, const Front* front, u64 most) noexcept nogil:
        """How many letters match from here."""
        cdef u64 span, wrong, offset = next_offset(self, front), done = 0
        cdef Bases bases
        most = min(most, front.room)
        while done < most:
            span = 1 if self.segments.residues else min(<u64>SPAN, most - done)
            if self.segments.residues:
                wrong = self.letters.labels[self.at + front.left - done - 1] != label_of(
                    self.segments, &front.side, offset - done
                )
            elif self.ahead:
                bases = bases_of(self.segments, &front.side, offset + done, span)
                wrong = (unequal(self.letters, bases, self.at - front.left + done) | bases.other) & ones(span)
            else:
                bases = bases_of(self.segments, &front.side, offset + 1 - done - span, span)
                wrong = (unequal(self.letters, bases, self.at + front.left - done - span) | bases.other) & ones(span)
            if wrong:
                return done + (lowest_bit(wrong) if self.ahead else span - 1 - highest_bit(wrong))
            done += span
        return done

    cdef inline Mark* mark_of(self, const Front* front) noexcept nogil:
        cdef u64 cell = front.left + 1 if self.zoned and front.left <= self.fixed + self.budget else 0
        return find_mark(
            self.marks, self.epoch, front.side.first + front.floor,
            <u32>(front.left - front.room) | cell << 33 | <u64>front.moved << 32,
        )

    cdef int grow_marks(self) except -1 nogil:
        cdef const Mark* old
        cdef u64 i
        with gil:
            held, self.marks = self.marks, Buffer()
            self.marks.zeroed(2 * len(held))
            old = <Mark*>(<Buffer>held).data
            for i in range(len(held) // sizeof(Mark)):
                if old[i].epoch == self.epoch:
                    find_mark(self.marks, self.epoch, old[i].stretch, old[i].diagonal)[0] = old[i]
        return check_signals()


cdef inline Mark* find_mark(Buffer table, u64 epoch, u64 stretch, u64 diagonal) noexcept nogil:
    """A free one is given the key."""
    cdef Mark* marks = <Mark*>table.data
    cdef u64 mask = table.size // sizeof(Mark) - 1
    cdef u64 at = stretch * <u64>0xD6E8FEB86659FD93ULL + diagonal + (diagonal >> 22)
    at = at * <u64>0x9E3779B97F4A7C15ULL >> 34
    while marks[at & mask].epoch == epoch:
        if marks[at & mask].stretch == stretch and marks[at & mask].diagonal == diagonal:
            return marks + (at & mask)
        at += 1
    marks[at & mask].stretch, marks[at & mask].diagonal = stretch, diagonal
    return marks + (at & mask)


cdef inline u64 next_offset(Wavefront aligner, const Front* front) noexcept nogil:
    return front.side.length - front.room if aligner.ahead else <u64>front.floor + front.room - 1


cdef inline Front stepped(const Front* front, u64 number, int step, int letters, int bases) noexcept nogil:
    cdef Front child = front[0]
    child.parent, child.step, child.moved = number, step, front.moved | bases
    child.left, child.room = front.left - letters, front.room - bases
    return child
