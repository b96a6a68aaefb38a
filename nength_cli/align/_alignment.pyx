"""The record of one alignment to the graph. Every aligner fills it, and every report of a walk reads it.

    query    ACGTT-TAGGC         steps    >a 2..5   >b 0..1   >d 0..6
    walk     ACGATCTAG-C         runs     3=  1X  1=  1D  3=  1I  1=
"""

cimport cython

from nength_cli.align.walking cimport twin_side
from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, span_of
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport i64, u64


@cython.final
cdef class Alignment:
    def __init__(self, Segments segments):
        self.segments, self.steps, self.runs, self.passed = segments, Buffer(), Buffer(), Buffer()

    cdef int list_sides(self) except -1 nogil:
        """Those of the steps, and between them the empty or wholly overlapped ones that a crossing passes."""
        cdef const Step* steps = <Step*>self.steps.data
        cdef u64 i, j, low, high
        self.passed.size = 0
        for i in range(step_count(self)):
            if i and self.segments.via_count:
                span_of(self.segments.via_starts, steps[i].crossing, self.segments.via_count, &low, &high)
                for j in range(low, high):
                    push64(self.passed, self.segments.via[j])
            push64(self.passed, steps[i].side.number)
        return 0

    cdef i64 score(self, const Scoring* scoring) noexcept nogil:
        """With no cost for clipping."""
        cdef i64 gapped = self.counts[INSERTION] + self.counts[DELETION]
        cdef i64 total = scoring.match * <i64>self.counts[MATCH] - scoring.mismatch * <i64>self.counts[SUBSTITUTION]
        cdef u64 i
        for i in range(self.runs.size // 8 if gapped else 0):
            total -= scoring.gap_open * ((<u64*>self.runs.data)[i] & 3 >= INSERTION)
        return total - scoring.gap_extend * gapped

    cdef void cut_back(self, u64 letters) noexcept nogil:
        """To at most so many letters, and so that it ends in a match."""
        cdef u64* run
        cdef u64 size, bases = 0
        while self.runs.size:
            run = <u64*>(self.runs.data + self.runs.size) - 1
            size = run[0] >> 2
            if run[0] & 3 == MATCH:
                size = min(size, letters_taken(self) - min(letters, letters_taken(self)))
            self.counts[run[0] & 3] -= size
            bases += 0 if run[0] & 3 == INSERTION else size
            run[0] -= size << 2
            if run[0] >> 2:
                break
            self.runs.size -= 8
        while bases:
            size = min(bases, last_step(self).stop - last_step(self).entry)
            last_step(self).stop, bases = last_step(self).stop - size, bases - size
            self.steps.size -= sizeof(Step) * (last_step(self).stop == last_step(self).entry)

    cdef i64 take_part(self, Alignment whole, u64 first, u64 stop) except -1 nogil:
        """Becomes these runs of another, with their steps if it has any. Returns the bases before them."""
        cdef const u64* runs = <u64*>whole.runs.data
        cdef const Step* step
        cdef i64 skipped, left, size, before = 0
        cdef u64 i
        begin_alignment(self, whole.at)
        for i in range(first):
            self.at += runs[i] >> 2 if runs[i] & 3 != DELETION else 0
            before += runs[i] >> 2 if runs[i] & 3 != INSERTION else 0
        for i in range(first, stop):
            add_run(self, runs[i] & 3, runs[i] >> 2)
        skipped, left = before, bases_taken(self)
        for i in range(step_count(whole)):
            step = <Step*>whole.steps.data + i
            size = min(<i64>(step.stop - step.entry) - skipped, left)
            if size > 0:
                add_step(self, &step.side, step.entry + skipped, step.entry + skipped + size, step.crossing)
                left -= size
            skipped = max(skipped - <i64>(step.stop - step.entry), 0)
        return before

    cdef int join(self, Alignment left, Alignment right) except -1 nogil:
        """Adds two extensions from one place, of which the left has read the twins of its sides."""
        cdef Step* steps = <Step*>left.steps.data
        cdef const u64* runs = <u64*>left.runs.data
        cdef u64 i, j, low, high
        cdef Crossing crossing
        cdef Side side
        for i in range(step_count(left), 0, -1):
            side = twin_side(&steps[i - 1].side)
            add_step(self, &side, side.length - steps[i - 1].stop, side.length - steps[i - 1].entry, 0)
        for i in range(left.runs.size // 8, 0, -1):
            add_run(self, runs[i - 1] & 3, runs[i - 1] >> 2)
        steps, runs = <Step*>right.steps.data, <u64*>right.runs.data
        for i in range(step_count(right)):
            go_on(self, &steps[i].side, steps[i].entry, steps[i].stop)
        for i in range(right.runs.size // 8):
            add_run(self, runs[i] & 3, runs[i] >> 2)
        steps = <Step*>self.steps.data
        for i in range(1, step_count(self) if self.segments.via_count else 1):  # only `list_sides` needs the crossings
            crossings_into(&self.segments.crossings, steps[i].side.number, &low, &high)
            for j in range(low, high):
                crossing = crossing_at(&self.segments.crossings, j)
                if crossing.tail >> 1 == steps[i - 1].side.number and crossing.entry == steps[i].entry:
                    steps[i].crossing = j
                    break
        return 0
