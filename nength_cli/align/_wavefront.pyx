"""Finds one best alignment with edits that ends at a vertex, by wavefronts (Ukkonen 1985), going back from there.

    cost 0    ======>x                A front runs along its diagonal for as long as the letters match. Only the
    cost 1           `=>x  ==>x       furthest on each diagonal of each side goes on to the next cost, so the
    cost 2               `========>   work is the square of the edits, and not the product with the length.

The bit-parallel kernels say which vertices there are. This one is kept for the alignment itself, since its fronts
are their own traceback. Running on is safe except near a PAM at the start, which takes no edit: there a front
takes a letter at a time.
"""

cimport cython

from nength_cli.align._alignment cimport (
    DELETION, INSERTION, MATCH, SUBSTITUTION, Alignment, add_run, add_step, begin_alignment,
)
from nength_cli.align._letters cimport Letters
from nength_cli.align.hamming cimport label_of, unequal
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossing, Segments, crossing_at, crossings_into, side_numbered, side_of
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.native._buffer cimport Buffer, extend
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.machine cimport NO_LABEL, NONE, highest_bit, ones, u32, u64

from nength_cli import limits

cdef enum:  # the steps of a front that are no operations
    CROSSING = DELETION + 1  # into another side
    ONWARD = DELETION + 2  # past an entry, in the same side


@cython.final
cdef class Wavefront:
    def __init__(self, Segments segments, Letters letters):
        self.segments, self.letters, self.most_fronts = segments, letters, limits.ALIGNMENT_FRONTS
        self.fronts, self.pending, self.furthest = Buffer(), Buffer(), Memo()

    cdef int align(self, u64 vertex, u64 at, u64 length, u64 budget, Alignment alignment) except -1 nogil:
        """The vertex is `budget` edits away. Returns False if finding such a walk takes too many fronts.

        In a tangle it tries again without the fronts that lag far behind. Any walk of that cost is a best one.
        """
        cdef u64 variant, lag = length
        cdef bint fits, is_whole = True
        while True:
            fits = True
            for variant in range(self.letters.variants):
                fits &= self.spread(vertex, at + variant * length, length, budget, lag)
                if self.found >= 0:
                    self.record(alignment)
                    return True
            if is_whole and fits:
                return damaged()
            if not is_whole and (lag >= length or not fits):
                return False
            lag, is_whole = 16 if is_whole else 2 * lag, False

    cdef int spread(self, u64 vertex, u64 at, u64 length, u64 budget, u64 lag) except -1 nogil:
        cdef u64 i, start = 0, ahead = length, fixed = self.letters.before
        cdef Front front, child
        cdef bint takes_base
        self.at, self.cost, self.budget, self.fronts.size, self.found, self.level = at, 0, budget, 0, -1, 0
        wipe(self.furthest)
        side_of(self.segments, vertex, &front.side)
        front.left, front.moved, front.parent, front.step = length, False, NONE, MATCH
        self.set_stretch(&front, vertex - front.side.first + 1)
        self.visit(&front)
        while self.found < 0:  # the fronts from `start` on are those of `cost`
            self.cost, self.level = self.cost + 1, self.fronts.size // sizeof(Front)
            if self.cost > budget or start == self.level:
                break
            if self.level > self.most_fronts:
                return False
            for i in range(start, self.level if lag < length else start):
                ahead = min(ahead, (<Front*>self.fronts.data)[i].left)
            for i in range(start, self.level):
                front = (<Front*>self.fronts.data)[i]
                if front.outrun or front.left > ahead + lag or not fixed <= front.left <= length - self.letters.after:
                    continue
                takes_base = front.room and label_of(self.segments, &front.side, next_offset(&front)) != NO_LABEL
                if takes_base and front.left > fixed:
                    child = stepped(&front, i, SUBSTITUTION, 1, 1)
                    self.visit(&child)
                if front.left > fixed:
                    child = stepped(&front, i, INSERTION, 1, 0)
                    self.visit(&child)
                if takes_base:
                    child = stepped(&front, i, DELETION, 0, 1)
                    self.visit(&child)
                if self.found >= 0:
                    break
            start = self.level
        return True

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
        cdef u64 number = self.fronts.size // sizeof(Front), fixed = self.letters.before
        cdef u64 zone = fixed + self.budget - self.cost  # with this few letters left, an edit may be its last chance
        cdef bint stepwise = fixed and self.cost < self.budget and front.left >= fixed
        cdef u64 cell = front.left + 1 if fixed and front.left <= fixed + self.budget else 0  # not a whole diagonal
        cdef u64 diagonal = <u32>(front.left - front.room) | <u64>front.moved << 32 | cell << 33
        cdef u64* furthest = note(self.furthest, front.side.first + front.floor, diagonal, <u64>-1)
        cdef u32 rival = furthest[0]
        if furthest[0] >> 32 <= front.left:
            return 0
        front.matched = self.run(front, (front.left - min(front.left, zone)) if stepwise else front.left)
        front.left, front.room = front.left - front.matched, front.room - front.matched
        front.moved |= front.matched > 0
        front.outrun = False
        if self.level <= rival != NONE and (<Front*>self.fronts.data)[rival].left >= front.left > zone:
            (<Front*>self.fronts.data)[rival].outrun = True
        furthest[0] = (0 if cell else max(<u64>front.left, fixed + self.budget + 1 if fixed else 0)) << 32 | number
        (<Front*>extend(self.fronts, sizeof(Front)))[0] = front[0]

        if not front.left and front.moved:
            self.found = number
        elif front.left and not front.room:
            self.cross(front, number)
        elif stepwise and 0 < front.left <= zone and self.run(front, 1):
            (<Front*>extend(self.pending, sizeof(Front)))[0] = stepped(front, number, MATCH, 1, 1)
        return 0

    cdef int cross(self, const Front* front, u64 number) except -1 nogil:
        cdef u64 i, low, high
        cdef Crossing crossing
        cdef Front child = stepped(front, number, CROSSING, 0, 0)
        child.moved = False
        crossings_into(&self.segments.crossings, front.side.number, &low, &high)
        for i in range(low, high):
            crossing = crossing_at(&self.segments.crossings, i)
            if crossing.entry == front.floor and (crossing.tail >> 1 & 1) < self.segments.strands:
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
        cdef u64 span, wrong, offset = next_offset(front), done = 0
        cdef Bases bases
        most = min(most, front.room)
        while done < most:
            span = 1 if self.segments.residues else min(<u64>SPAN, most - done)
            if self.segments.residues:
                wrong = self.letters.labels[self.at + front.left - done - 1] != label_of(
                    self.segments, &front.side, offset - done
                )
            else:
                bases = bases_of(self.segments, &front.side, offset + 1 - done - span, span)
                wrong = (unequal(self.letters, bases, self.at + front.left - done - span) | bases.other) & ones(span)
            if wrong:
                return done + span - 1 - highest_bit(wrong)
            done += span
        return done

    cdef int record(self, Alignment alignment) except -1 nogil:
        """The parents of the last front run from the start of the query to its end."""
        cdef const Front* fronts = <Front*>self.fronts.data
        cdef const Front* front = fronts + self.found
        cdef u64 entry = front.floor + front.room, crossing = 0
        begin_alignment(alignment, self.at)
        while True:
            add_run(alignment, MATCH, front.matched)
            if front.step == CROSSING or front.parent == NONE:
                add_step(alignment, &front.side, entry, <u64>front.floor + front.room + front.matched, crossing)
                if front.parent == NONE:
                    return 0
                entry, crossing = fronts[front.parent].floor, front.crossing
            elif front.step != ONWARD:
                add_run(alignment, front.step, 1)
            front = fronts + front.parent


cdef inline u64 next_offset(const Front* front) noexcept nogil:
    return <u64>front.floor + front.room - 1


cdef inline Front stepped(const Front* front, u64 number, int step, int letters, int bases) noexcept nogil:
    cdef Front child = front[0]
    child.parent, child.step, child.moved = number, step, front.moved | bases
    child.left, child.room = front.left - letters, front.room - bases
    return child
