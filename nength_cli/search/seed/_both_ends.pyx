"""Finds a short query within some mismatches in computed rows, by a search scheme (Kucherov, Salikhov and Tsur 2016).

    guide, N = 4    [ at most 1 ][ the rest  ] NGG  -->          Either the first part has few mismatches, or the
              <--   [ 2 or more ][ at most 2 ] NGG               second has. Each search starts at its strict end.

A false candidate then dies while it is still part of an arc, and is never located. The rows step only one way, so
the second search is of the reverse complement. It finds where matches start, and the verifier finds their ends.
"""

cimport cython

from nength_cli.align._letters cimport complement
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._segments cimport Side, side_of, twin_of
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native._buffer cimport Buffer, append, extend, push64, resize
from nength_cli.native.machine cimport u8, u64
from nength_cli.search._matcher cimport Task
from nength_cli.search.fm._backtracking cimport Backtracker
from nength_cli.search.seed._neighbourhood cimport Anchor
from nength_cli.search.seed._verification cimport Attempt, Verifier


@cython.final
cdef class BothEnds:
    def __init__(self, Backtracker backtracker, Verifier verifier):
        """The backtracker has letters of its own."""
        self.backtracker, self.verifier, self.letters = backtracker, verifier, backtracker.letters
        self.text, self.fixed, backtracker.measures = Buffer(), Buffer(), False

    cdef int search(self, Batch batch, const Task* task, u64 number, u64 split, u64 first_most) except -1 nogil:
        """Does the verifier's attempt of this number. The letters before `split` may have `first_most` mismatches."""
        cdef Attempt* attempt = &self.verifier.attempts[number]
        cdef u64 i, vertex, offset, before, length = attempt.length
        cdef u8* text = resize(self.text, 2 * length)
        cdef u8* fixed = self.fixed.zeroed(length // 4 + 8)
        cdef Task own = Task(0, length, length, 0, False, task.read, 0, 0, 0)
        cdef const u64* ends
        cdef Side side
        self.verifier.finish()  # so that this attempt's ends lie together
        for i in range(length):
            text[i] = self.verifier.letters.text[attempt.at + i]
            text[2 * length - 1 - i] = complement(text[i])
            if not self.letters.before <= i < length - self.letters.after:
                fixed[i >> 3] |= 1 << (i & 7)
                fixed[(2 * length - 1 - i) >> 3] |= 1 << ((2 * length - 1 - i) & 7)
        self.letters.encode_bases(text, 2 * length)
        self.letters.fixed = fixed if self.letters.before or self.letters.after else NULL
        self.backtracker.mismatches = self.backtracker.extender.budget = attempt.budget

        self.run(batch, own, split, first_most, 0)
        before = self.verifier.ends.size
        append(self.verifier.ends, self.backtracker.ends.data, self.backtracker.ends.size)
        if self.verifier.only_whether and self.backtracker.ends.size:
            return self.verifier.account(attempt, before)

        own.at = length
        self.run(batch, own, length - split, attempt.budget - 1 - first_most, first_most + 1)
        ends = <u64*>self.backtracker.ends.data
        for i in range(self.backtracker.ends.size // 8):
            side_of(self.verifier.segments, ends[i] >> COST_BITS, &side)
            vertex, offset = twin_of(&side, ends[i] >> COST_BITS), (ends[i] >> COST_BITS) - side.first
            if offset + 1 >= length:  # the whole match is in this side
                push64(self.verifier.ends, (vertex + length - 1) << COST_BITS | (ends[i] & ANY_COST))
            else:
                (<Anchor*>extend(self.verifier.anchors, sizeof(Anchor)))[0] = Anchor(vertex, 1, 0, number, 0)
        self.verifier.account(attempt, before)
        return self.verifier.finish()

    cdef int run(self, Batch batch, Task task, u64 split, u64 early_most, u64 late_least) except -1 nogil:
        self.backtracker.split, self.backtracker.early_most, self.backtracker.late_least = split, early_most, late_least
        self.backtracker.settle(batch, &task)
        self.backtracker.ends.size *= task.matched == task.length
        return 0
