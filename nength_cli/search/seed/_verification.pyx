"""Checks each anchor against the graph: back to the query's start, and then ahead to wherever it can end.

    query    [ piece 1 ][ piece 2 ][ piece 3 ]        A match is followed only from its first piece that is
    errors        1          0          0             within its allowance. An anchor with fewer errors behind it
                             ^          x             than that implies is another's, and is dropped.
"""

cimport cython

from nength_cli.index._segments cimport Side, segment_hint, side_numbered, side_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.index.bases cimport spot_of
from nength_cli.native._buffer cimport Buffer, check_signals, push64, resize
from nength_cli.native.machine cimport ones, prefetch, u64, unpack
from nength_cli.native.sorting cimport sort_unique
from nength_cli.align._wavefront cimport Wavefront
from nength_cli.search.seed._neighbourhood cimport Anchor, Neighbourhood
from nength_cli.align._banded cimport TOO_MANY, WIDEST, Banded
from nength_cli.align.hamming cimport differences

cdef enum:
    FRONTS_A_STEP = 8  # of work


@cython.final
cdef class Verifier(Neighbourhood):
    def __init__(self, finder, states, segments, letters, bint indels):
        super().__init__(finder, states, segments, letters, indels)
        self.aligner, self.ends, self.sides = Wavefront(segments, letters, indels), Buffer(), Buffer()
        self.banded = Banded(segments, letters, indels, self.ends)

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
        if attempt.dropped or (self.only_whether and attempt.count):
            return 0
        cdef u64 cost, stop = anchor.vertex - side.first + 1, before = self.ends.size
        attempt.work += 1
        if self.sweep(anchor, side, attempt):
            return self.account(attempt, before) if self.ends.size > before or not attempt.work & 255 else 0
        self.ends.size = before
        cost = self.aligner.back(side, stop, attempt.at, attempt.length, anchor.done, attempt.budget)
        if anchor.least <= cost <= attempt.budget:
            self.aligner.forth(
                side, stop, True, attempt.at, attempt.length, anchor.done, cost, attempt.budget, self.ends
            )
            attempt.furthest = max(attempt.furthest, attempt.length - self.aligner.least_left)
        return self.account(attempt, before)

    cdef inline int sweep(self, const Anchor* anchor, const Side* side, const Attempt* attempt) except -1 nogil:
        """Within the anchor's side, then ahead, where the budget is less, then back. False if it is for the aligner."""
        cdef u64 i, back, on, behind = 0, ahead = 0, cost = 0, first = self.ends.size // 8, kept = first
        cdef u64 stop = anchor.vertex - side.first + 1, left = attempt.length - anchor.done, most = attempt.budget
        if self.measures or (self.indels and (most > WIDEST or self.letters.before or self.letters.after)):
            return False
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
                push64(self.ends, anchor.vertex + on << COST_BITS | cost)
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

    cdef int try_everywhere(self, Attempt* attempt) except -1 nogil:
        """For a query so short, or with so many errors, that it has no pieces."""
        cdef u64 number, offset, before
        cdef Side side
        for number in range(2 * self.segments.count):
            side_numbered(self.segments, number, &side)
            for offset in range(side.length):
                if attempt.dropped or (self.only_whether and attempt.count):
                    return 0
                before, attempt.work = self.ends.size, attempt.work + 1
                self.aligner.forth(&side, offset, False, attempt.at, attempt.length, 0, 0, attempt.budget, self.ends)
                self.account(attempt, before)
                if not attempt.work & 0xFFFF:
                    check_signals()
        return 0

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
        self.aligner.steps, self.banded.steps = self.aligner.steps + self.banded.steps, 0
        attempt.work += self.aligner.steps // FRONTS_A_STEP
        self.aligner.steps %= FRONTS_A_STEP
        attempt.dropped |= attempt.work > self.most_work + attempt.length * self.work_a_letter
        attempt.dropped |= self.ends.size > self.most_bytes
        return 0
