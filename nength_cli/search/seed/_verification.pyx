"""Checks each anchor against the graph: back to the query's start, and then ahead to wherever it can end.

    query    [ piece 1 ][ piece 2 ][ piece 3 ]        In the band, a match is followed only from its first piece
    errors        1          0          0             that is within its allowance. An anchor with fewer errors
                             ^          x             behind it than that implies is another's, and is dropped.

What the band cannot take is deferred, and all of a query's deferred anchors go back together, in slices. There the
rule is that of a suffix filter (Karkkainen and Na 2007): every match has a piece from which, going back, the errors
never run ahead of the allowances passed. So a false anchor ends within a few pieces, whatever the budget.
"""

cimport cython

from nength_cli.align._banded cimport TOO_MANY, WIDEST, Banded
from nength_cli.align._sliced cimport Sliced
from nength_cli.align.hamming cimport differences
from nength_cli.align.myers cimport ROWS
from nength_cli.index._segments cimport Side, segment_hint, side_numbered, side_of, twin_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.index.bases cimport spot_of
from nength_cli.native._buffer cimport Buffer, append, extend, push64, resize
from nength_cli.native.machine cimport i64, ones, prefetch, u64, unpack
from nength_cli.native.sorting cimport sort_keys, sort_unique
from nength_cli.search.seed._neighbourhood cimport Anchor, Neighbourhood, Piece

cdef enum:
    STRIDES_A_STEP = 8  # of work
    AT_ONCE = 1 << 18  # anchors or starts


@cython.final
cdef class Verifier(Neighbourhood):
    def __init__(self, finder, states, segments, letters, bint indels):
        super().__init__(finder, states, segments, letters, indels)
        self.ends, self.sides, self.starts, self.deferred = Buffer(), Buffer(), Buffer(), Buffer()
        self.banded, self.sliced = Banded(segments, letters, indels, self.ends), Sliced(segments, letters)

    cdef int finish(self) except -1 nogil:
        self.flush()
        return self.check_deferred()

    cdef int take(self) except -1 nogil:
        cdef const Anchor* anchors = <Anchor*>self.anchors.data
        cdef u64 i, at, count = self.anchors.size // sizeof(Anchor)
        cdef Side* sides = <Side*>resize(self.sides, count * sizeof(Side))
        cdef bint many = self.segments.count > 1024
        self.anchors.size = 0
        for i in range(count if many else 0):
            at = segment_hint(self.segments, anchors[i].vertex >> 1)
            prefetch(self.segments.starts + (at * self.segments.start_bits >> 3))
            prefetch(self.segments.crossings.starts + (2 * at * self.segments.crossings.start_bits >> 3))
        for i in range(count):
            side_of(self.segments, anchors[i].vertex, sides + i)
            if self.segments.text:
                prefetch(self.segments.text + (spot_of(sides + i, anchors[i].vertex - sides[i].first) >> 7))
            if many and self.indels:
                at = unpack(self.segments.crossings.starts, sides[i].number, self.segments.crossings.start_bits)
                at *= self.segments.crossings.tail_bits + self.segments.crossings.entry_bits
                prefetch(self.segments.crossings.rows + (at >> 3))
        for i in range(count):
            if not i or anchors[i].task != anchors[i - 1].task:
                self.banded.begin(self.attempts[anchors[i].task].at, self.attempts[anchors[i].task].length)
            self.check(anchors + i, sides + i, &self.attempts[anchors[i].task])
        return 0

    cdef bint admits(self, u64 task, u64 count) noexcept nogil:
        cdef Attempt* attempt = &self.attempts[task]
        attempt.anchors_left -= min(count, attempt.anchors_left)
        attempt.dropped |= not attempt.anchors_left
        return not (attempt.dropped or (self.only_whether and attempt.count))

    cdef int check(self, const Anchor* anchor, const Side* side, Attempt* attempt) except -1 nogil:
        if self.deferred.size:
            if (<Anchor*>self.deferred.data).task != anchor.task or self.deferred.size == AT_ONCE * sizeof(Anchor):
                self.check_deferred()
        if attempt.dropped or (self.only_whether and attempt.count):
            return 0
        cdef u64 before = self.ends.size
        attempt.work += 1
        if not (self.is_banded(attempt) and self.sweep(anchor, side, attempt)):
            self.ends.size = before
            (<Anchor*>extend(self.deferred, sizeof(Anchor)))[0] = Anchor(
                twin_of(side, anchor.vertex), anchor.done, 0, anchor.task, 0
            )
        return self.account(attempt, before) if self.ends.size > before or not attempt.work & 255 else 0

    cdef inline bint is_banded(self, const Attempt* attempt) noexcept nogil:
        return not (self.indels and (attempt.budget > WIDEST or self.letters.before or self.letters.after))

    cdef inline int sweep(self, const Anchor* anchor, const Side* side, const Attempt* attempt) except -1 nogil:
        """Within the anchor's side, then ahead, where the budget is less, then back. False in a tangle."""
        cdef u64 i, back, on, behind = 0, ahead = 0, cost = 0, first = self.ends.size // 8, kept = first
        cdef u64 stop = anchor.vertex - side.first + 1, left = attempt.length - anchor.done, most = attempt.budget
        if self.indels:
            back = self.banded.same_behind(side, stop, anchor.done)
            if back >= anchor.reach > 0:
                return True
            on = self.banded.same_ahead(side, stop, anchor.done, left - min(left, most + 1))
        else:
            back, on = min(stop, anchor.done), min(side.length - stop, left)
            cost = differences(
                self.segments, self.letters, side, stop - back, attempt.at + anchor.done - back, back + on, most
            )
            if cost > most:
                return True
            if back + on == attempt.length:
                push64(self.ends, (anchor.vertex + on) << COST_BITS | cost)
                return True
            if self.segments.crossings.entry_bits and back < anchor.done:
                back = on = cost = 0
        most -= max(cost, anchor.least)
        ahead = self.banded.sweep(True, side, stop + on, anchor.done + on, most, True)
        if ahead > most:
            return ahead != TOO_MANY
        most = attempt.budget - cost
        if back < anchor.done:
            behind = self.banded.sweep(False, side, stop - back, anchor.done - back, most - ahead, back > 0)
        cdef u64* ends = <u64*>self.ends.data
        for i in range(first, self.ends.size // 8 if cost + behind >= anchor.least else first):
            if (ends[i] & ones(COST_BITS)) + behind <= most:
                ends[kept] = ends[i] + cost + behind
                kept += 1
        self.ends.size = 8 * kept
        return behind != TOO_MANY

    cdef int check_deferred(self) except -1 nogil:
        """Goes back to where matches may start. A PAM is no bar on the way, since too many starts do no harm."""
        cdef const Anchor* anchors = <Anchor*>self.deferred.data
        cdef u64 i, start, left = self.deferred.size // sizeof(Anchor)
        if not left:
            return 0
        cdef Attempt* attempt = &self.attempts[anchors.task]
        cdef const Piece* piece = attempt.pieces + attempt.piece_count - 1
        cdef u64 stop = anchors[left - 1].done, passed = 0  # the allowances, each + 1, of the pieces after `piece`
        cdef bint filters = not self.is_banded(attempt)  # the few that the band gave up on were chosen by its rule
        cdef Side side = Side(0, 0, 0, 0)
        self.deferred.size = 0
        self.open_sliced(attempt)
        while stop:
            start = stop - min(stop, <u64>ROWS if self.indels else 1)
            while True:
                while left and anchors[left - 1].done > start and (anchors[left - 1].done == piece.stop or not filters):
                    left -= 1
                    self.sliced.add_source(anchors[left].vertex, stop - anchors[left].done, passed)
                if not filters or piece == attempt.pieces or (piece - 1).stop <= start:
                    break
                passed, piece = passed + piece.errors + 1, piece - 1
            if self.indels:
                i = passed + piece.errors if filters else attempt.budget
                self.sliced.take_slice(attempt.at + start, stop - start, True, i)
            else:
                self.sliced.take_letter(attempt.at + start, True, attempt.budget, False)
            stop = start if not self.sliced.is_empty() else anchors[left - 1].done if left else 0
        cdef u64* starts = <u64*>resize(self.starts, self.sliced.cells.size)
        for i in range(self.starts.size // 8):
            start = (<u64*>self.sliced.cells.data)[i] >> COST_BITS
            if start - side.first >= side.length:
                side_of(self.segments, start, &side)
            starts[i] = twin_of(&side, start)
        sort_keys(starts, self.starts.size // 8)
        self.sliced.clear()
        for i in range(self.starts.size // 8):
            if starts[i] - side.first >= side.length:
                side_of(self.segments, starts[i], &side)
            self.sliced.add_start(&side, starts[i] - side.first)
        return self.align_from_starts(attempt)

    cdef void open_sliced(self, const Attempt* attempt) noexcept nogil:
        self.sliced.clear()
        self.sliced.steps, self.sliced.most_steps = attempt.work, self.most_work + attempt.length * self.work_a_letter

    cdef int align_from_starts(self, Attempt* attempt) except -1 nogil:
        cdef u64 rows, done = 0, before = self.ends.size, last_free = attempt.length - self.letters.after
        cdef bint exact
        while done < attempt.length and not self.sliced.is_empty():
            exact, rows = not self.letters.before <= done < last_free, 1
            if exact or not self.indels:
                self.sliced.take_letter(attempt.at + done, False, attempt.budget, exact)
            else:
                rows = min(<u64>ROWS, last_free - done)
                self.sliced.take_slice(attempt.at + done, rows, False, attempt.budget)
            done += rows
        attempt.work = self.sliced.steps
        append(self.ends, self.sliced.cells.data, self.sliced.cells.size)
        return self.account(attempt, before)

    cdef int try_everywhere(self, Attempt* attempt) except -1 nogil:
        """For a query so short, or with so many errors, that it has no pieces."""
        cdef u64 number, offset, count = 0
        cdef Side side
        self.open_sliced(attempt)
        for number in range(2 * self.segments.count):
            side_numbered(self.segments, number, &side)
            for offset in range(side.length):
                self.sliced.add_start(&side, offset)
                count += 1
                if count % AT_ONCE == 0:
                    self.align_from_starts(attempt)
                    if attempt.dropped or (self.only_whether and attempt.count):
                        return 0
                    self.open_sliced(attempt)
        return self.align_from_starts(attempt)

    cdef i64 lengthen(self, Attempt* attempt, u64 length, Buffer ends) except -1 nogil:
        """Takes a match with mismatches on towards `length`. Returns how far it gets, and leaves its ends there."""
        cdef u64 done = attempt.length
        self.open_sliced(attempt)
        self.sliced.most_steps = <u64>-1  # a letter's work is bounded by the graph
        append(self.sliced.cells, <u64*>self.ends.data + attempt.first, 8 * attempt.count)
        while True:
            ends.size = 0
            append(ends, self.sliced.cells.data, self.sliced.cells.size)
            if done < length:
                self.sliced.take_letter(attempt.at + done, False, attempt.budget, False)
            if done == length or self.sliced.is_empty():
                return done
            done += 1

    cdef int account(self, Attempt* attempt, u64 before) except -1 nogil:
        """The ends of one attempt lie together, since its anchors do."""
        cdef u64 count
        if not attempt.count:
            attempt.first = before // 8
        count = self.ends.size // 8 - attempt.first
        if count >> 12 and count ^ attempt.count > attempt.count and self.ends.size > before:
            count = sort_unique(<u64*>self.ends.data + attempt.first, count, COST_BITS)
            self.ends.size = 8 * (attempt.first + count)
        attempt.count = count
        attempt.work += self.banded.steps // STRIDES_A_STEP
        self.banded.steps %= STRIDES_A_STEP
        attempt.dropped |= attempt.work > self.most_work + attempt.length * self.work_a_letter
        attempt.dropped |= self.ends.size > self.most_bytes
        return 0
