"""Finds every match of DNA within some mismatches or edits, or with codes and PAMs, from pieces of the query.

    task --> plan --> seeds --> anchors --> ends          With --best it tries 0, 1, 2, 4 ... errors in turn.

For the longest prefix within some mismatches, it tries ever shorter prefixes, and extends the first that matches.
What has no useful pieces, such as a run of N, goes to the matcher that steps through the rows. So does a short query
in a repeat, whose copies that matcher takes all at once.
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native._buffer cimport address, append, check_signals
from nength_cli.native.machine cimport bits_from, count_bits, ones, u8, u32, u64
from nength_cli.search.seed._verification cimport Verifier, Attempt
from nength_cli.search._matcher cimport WAVE, Matcher, Task
from nength_cli.search.seed._both_ends cimport BothEnds
from nength_cli.search.seed._neighbourhood cimport Piece

from nength_cli import limits

cdef enum:
    PLANS = 256
    MOST_SAVED = 1 << 24  # bytes of ends; the tasks after that are settled one at a time
    MOST_STRINGS = 256  # that the codes in one piece may stand for
    # Task.place, or else where its ends are saved, as first << 32 | count
    ALONE = 0
    MISSED = 1 << 30
    CROWDED = MISSED + 1


cdef struct Plan:
    u64 key
    const Piece* pieces
    u64 count
    u64 most_anchors
    u64 split  # unless it is 0, the search is from both ends
    u64 first_most


cdef class Inexact(Matcher):
    cdef Matcher exact, backtracker
    cdef Verifier verifier
    cdef BothEnds both_ends
    cdef object schemes
    cdef Plan[PLANS] plans
    cdef bint plain  # nothing but codes is tolerated, so a query with none is exact
    cdef u64 pam_letters
    cdef u64 by_chance  # a prefix this long most likely matches, and a shorter one has far more anchors

    def __init__(self, tolerance, Matcher exact, Matcher backtracker, Verifier verifier, schemes, BothEnds both_ends):
        super().__init__(exact.letters, tolerance)
        self.exact, self.backtracker, self.verifier, self.schemes = exact, backtracker, verifier, schemes
        self.both_ends = both_ends
        self.most_steps += verifier.segments.vertices // limits.VERTICES_A_SEARCH_STEP
        verifier.most_work, verifier.work_a_letter = self.most_steps, self.steps_per_letter
        if both_ends is not None:
            both_ends.backtracker.most_steps = self.most_steps
        self.by_chance = schemes.longest_by_chance(self.mismatches) if self.mismatches and not self.indels else 0
        self.pam_letters = self.letters.before + self.letters.after
        self.plain = not (self.mismatches or self.must_seed())

    cdef void forget(self) noexcept nogil:
        self.verifier.ends.size = 0
        self.exact.forget()

    cdef inline bint has_codes(self, u64 at, u64 length) noexcept nogil:
        while length > 56 and not bits_from(self.letters.other, at) & ones(56):
            at, length = at + 56, length - 56
        return bits_from(self.letters.other, at) & ones(min(length, 56)) != 0

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        cdef u8[WAVE] going
        cdef u64 i, kept, left = 0, errors = 0 if self.stops_at_best else ANY_COST
        cdef bint tries_exact = self.stops_at_best and not (self.plain or self.pam_letters)
        cdef Attempt* attempt
        cdef Task* task
        cdef bint is_exact
        self.exact.measures = self.backtracker.measures = self.measures
        self.exact.locates = self.backtracker.locates = self.locates
        if tries_exact:
            self.exact.measures, errors = False, 1
        if self.plain or tries_exact:
            self.exact.start(tasks, count)
        self.exact.measures = self.measures
        self.verifier.only_whether, self.verifier.most_bytes = not self.locates, MOST_SAVED
        for i in range(count):
            task = tasks + i
            is_exact = self.plain or (tries_exact and task.matched == task.length)
            if not is_exact or self.has_codes(task.at, task.length):
                task.unsettled, task.place, going[left] = 2, ALONE, i
                left += self.budget_for(task.length) < ANY_COST and task.length > self.pam_letters
        while left:
            kept = 0
            for i in range(left):
                going[kept], task = going[i], tasks + going[i]
                kept += self.seed_task(None, task, going[i], task.length, min(errors, self.budget_for(task.length)))
            self.verifier.finish()
            left = 0
            for i in range(kept):
                task, attempt = tasks + going[i], &self.verifier.attempts[going[i]]
                if attempt.dropped:
                    task.place = ALONE if attempt.anchors_left else CROWDED
                elif attempt.count:
                    task.place = attempt.first << 32 | attempt.count
                elif errors < self.budget_for(task.length):
                    going[left] = going[i]
                    left += 1
                else:
                    task.place = MISSED
            errors = 2 * errors or 1
        return 0

    cdef int seed_task(self, Batch batch, const Task* task, u64 number, u64 length, u64 budget) except -1 nogil:
        """Seeds in the first `length` letters, with a batch if alone. Returns False if that is not the way."""
        cdef bint alone = batch is not None
        cdef Plan* plan = &self.plans[(length + 61 * budget) % PLANS]
        cdef Attempt* attempt = &self.verifier.attempts[number]
        cdef u64 i, reach, least = 0, strings = 1
        if plan.key != (length << COST_BITS | budget) + 1:
            with gil:
                pieces = self.schemes.plan(length, budget)
                plan.pieces, plan.count = <Piece*>address(pieces, 4), len(pieces) // 3
                plan.most_anchors = self.schemes.most_anchors(length, budget)
                plan.split, plan.first_most = self.schemes.from_both_ends(length, budget)
                plan.key = (length << COST_BITS | budget) + 1
        if self.letters.iupac:
            for i in range(plan.count):
                strings = max(strings, self.strings_in(task.at, plan.pieces + i))
        if plan.split and not alone:
            return False
        if not plan.count or strings > (MOST_STRINGS << 6 if alone and self.must_seed() else MOST_STRINGS):
            return False
        attempt[0] = Attempt(
            task.at, length, budget, plan.pieces, plan.count, False, 0, 0, 0, <u64>-1 if alone else plan.most_anchors
        )
        if plan.split and alone:
            self.both_ends.search(batch, task, number, plan.split, plan.first_most)
            return True
        for i in range(plan.count):
            reach = plan.pieces[i].stop - plan.pieces[i - 1].start if i else 0
            self.verifier.add(task, number, plan.pieces + i, least, reach if reach < 1 << 16 else 0)
            least += plan.pieces[i].errors + 1
        return True

    cdef inline bint must_seed(self) noexcept nogil:
        """Whether the stepping matcher cannot stand in."""
        return self.indels or self.pam_letters

    cdef inline u64 strings_in(self, u64 at, const Piece* piece) noexcept nogil:
        cdef u64 letter, strings = 1
        if self.has_codes(at + piece.start, piece.stop - piece.start):
            for letter in range(at + piece.start, at + piece.stop):
                strings = min(strings * max(count_bits(self.letters.stands_for[self.letters.text[letter]]), 1), 1 << 30)
        return strings

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        cdef u64 kept = self.verifier.ends.size
        cdef Attempt* attempt = &self.verifier.attempts[0]
        self.ends.size = 0
        if task.place == ALONE and task.unsettled == 2:
            check_signals()
        if task.unsettled != 2:
            self.exact.settle(batch, task)
            return append(self.ends, self.exact.ends.data, self.exact.ends.size)
        if task.place == CROWDED:
            return self.step(batch, task)
        if task.place != ALONE and task.place != MISSED:
            task.matched = task.length
            return append(self.ends, <u64*>self.verifier.ends.data + (task.place >> 32), 8 * <u32>task.place)
        task.matched = 0
        if task.length <= self.pam_letters:
            return 0
        if task.place == ALONE:
            if not self.search(batch, task, task.length):
                return self.step(batch, task)
            append(self.ends, <u64*>self.verifier.ends.data + attempt.first, 8 * attempt.count)
            self.verifier.ends.size = kept
        if self.ends.size:
            task.matched = task.length
        elif self.measures or task.least < task.length:
            self.measure(batch, task)
            self.verifier.ends.size = kept
        return 0

    cdef int search(self, Batch batch, const Task* task, u64 length) except -1 nogil:
        """One task's first `length` letters. Returns False if they are for the backtracker."""
        cdef Attempt* attempt = &self.verifier.attempts[0]
        cdef u64 budget = self.checked_budget(batch, task)
        self.verifier.only_whether, self.verifier.most_bytes = not self.locates and length == task.length, <u64>-1
        if self.seed_task(batch, task, 0, length, budget):
            self.verifier.finish()
        elif self.must_seed():
            attempt[0] = Attempt(task.at, length, budget, NULL, 0, False, 0, 0, 0, <u64>-1)
            self.verifier.try_everywhere(attempt)
        else:
            return False
        self.check_work(batch, task, attempt.work, length - 1 if attempt.dropped else length)
        return True

    cdef int step(self, Batch batch, Task* task) except -1 nogil:
        self.backtracker.settle(batch, task)
        return append(self.ends, self.backtracker.ends.data, self.backtracker.ends.size)

    cdef int measure(self, Batch batch, Task* task) except -1 nogil:
        """After a miss. With edits or a PAM, that is the longest prefix with no error."""
        cdef Attempt* attempt = &self.verifier.attempts[0]
        cdef u64 seeded = task.length
        cdef Task whole = task[0]
        if self.must_seed():
            whole.least = whole.length + 1
            if self.has_codes(task.at, task.length):
                self.backtracker.settle(batch, &whole)
            elif not self.exact.start(&whole, 1) and whole.unsettled:
                self.exact.settle(batch, &whole)
            task.matched = min(whole.matched, task.length - 1)
            return 0
        while True:
            seeded = max(seeded // 2, min(seeded - 1, self.by_chance))
            if not (seeded and self.search(batch, task, seeded)):
                return self.step(batch, task)
            if attempt.count:
                task.matched = self.verifier.lengthen(attempt, task.length, self.ends)
                self.ends.size *= task.matched >= task.least
                return 0
