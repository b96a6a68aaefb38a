"""Finds how far a query matches in stored rows, and the rows that it ends in.

The lockstep walk does it with one row. Where one is not enough, a set of rows moves a letter at a time:

    past the frontier    {7, 52, 90} -A-> {8, 91} -C-> {9}          and with one vertex left, in lockstep again
    with mismatches      {root: 0}   -A-> {A: 0, C: 1, G: 1, T: 1}  each row with its fewest
"""

from libc.string cimport memcpy

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._rows cimport (
    FRONTIER, Rows, edge_range, follow, on_frontier, prefetch_row, step, step_on_base, target,
)
from nength_cli.index._sections cimport damaged
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer, check_signals, push64, resize, room
from nength_cli.native.machine cimport NO_LABEL, bits_from, i64, lowest_bit, ones, prefetch, u8, u64, unpack
from nength_cli.native.sorting cimport sort_unique
from nength_cli.align._letters cimport Letters
from nength_cli.search._matcher cimport Matcher, Task
from nength_cli.search.stored.lockstep cimport start_at_root, walk


cdef class StoredMatcher(Matcher):
    def __init__(self, Rows rows, States states, Letters letters, tolerance):
        super().__init__(letters, tolerance)
        self.rows, self.states, self.following = rows, states, Buffer()

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        cdef u64 i
        cdef int stage
        if self.tolerant:
            for i in range(count):
                tasks[i].unsettled = True
            return 0
        start_at_root(self.rows, self.letters, tasks, count)
        walk(self.rows, self.letters, tasks, count)
        for stage in range(3):
            for i in range(count):
                if tasks[i].unsettled:
                    self.states.prepare(tasks[i].row, stage)
        return 0

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        return self.spread(batch, task) if self.tolerant else self.cross_frontier(task)

    cdef int cross_frontier(self, Task* task) except -1 nogil:
        cdef u64 i
        cdef u64* ends
        while task.unsettled:
            self.ends.size = 0
            self.states.add_members(task.row, 0, self.ends)
            ends = <u64*>self.ends.data
            for i in range(min(self.ends.size // 8, 64)):
                prefetch_row(self.rows, ends[i] >> COST_BITS)
            if self.ends.size < 16:
                return damaged()
            while self.ends.size > 8:
                if task.matched == task.length or not self.step_exactly(task.at + task.matched):
                    return 0
                task.matched += 1
            task.row, task.unsettled = (<u64*>self.ends.data)[0] >> COST_BITS, False
            walk(self.rows, self.letters, task, 1)
        (<u64*>resize(self.ends, 8))[0] = <u64>task.row << COST_BITS
        return 0

    cdef int step_exactly(self, u64 at) except -1 nogil:
        """Moves a set of vertices on. Returns False, and leaves the set, if none of them can move."""
        cdef const u64* ends = <u64*>self.ends.data
        cdef u64 i, label = NO_LABEL
        cdef i64 row
        if not self.letters.dna:
            label = self.letters.labels[at]
        elif self.letters.stands_for[self.letters.text[at]]:
            label = lowest_bit(self.letters.stands_for[self.letters.text[at]])
        self.following.size = 0
        for i in range(self.ends.size // 8 if label != NO_LABEL else 0):
            row = step(self.rows, ends[i] >> COST_BITS, label)
            if row >= <i64>self.rows.vertices:
                self.states.add_members(row, 0, self.following)
            elif row >= 0:
                push64(self.following, row << COST_BITS)
        return self.advance(True)

    cdef int spread(self, Batch batch, Task* task) except -1 nogil:
        cdef u64 steps = 0, tidied = 1024, most
        cdef bint tidy
        (<u64*>resize(self.ends, 8))[0] = self.rows.vertices << COST_BITS
        task.matched = 0
        if task.length >= self.rows.jump_depth > 0 and self.jump(task):
            task.matched = self.rows.jump_depth
        while task.matched < task.length:
            most = self.most_steps + self.steps_per_letter * task.matched
            self.step_tolerantly(task.at + task.matched, most - steps)
            steps += self.ends.size // 8
            self.check_work(batch, task, steps, task.matched)
            # Repeats are harmless until they multiply, and sorting them out is most of the cost of a step.
            tidy = self.following.size // 8 > 2 * tidied or task.matched % 16 == 15
            if not self.advance(tidy):
                break
            if tidy:
                tidied = max(self.ends.size // 8, 1024)
            task.matched += 1
        return 0

    cdef int jump(self, const Task* task) except -1 nogil:
        """Looks up every string near enough to the first letters. Returns False if the graph has none of them."""
        cdef u64 i, j, key, kept = 0, depth = self.rows.jump_depth, bits = self.rows.pointer_bits
        cdef i64 row
        self.following.size = 0
        self.list_keys(task.at, 0, 0, 0)
        cdef u64* keys = <u64*>self.following.data
        for i in range(self.following.size // 8):
            key = keys[i] >> COST_BITS
            row = follow(self.rows, unpack(self.rows.jumps, key, bits))
            for j in range(depth if row == <i64>self.rows.vertices else 0):
                row = step_on_base(self.rows, row, (key >> j & 1) | (key >> depth + j & 1) << 1)
                if row == FRONTIER:
                    return False
                if row < 0:
                    break
            prefetch_row(self.rows, row)
            keys[kept] = row << COST_BITS | keys[i] & ones(COST_BITS)
            kept += row >= 0
        self.following.size = 8 * kept
        return self.advance(False)

    cdef int list_keys(self, u64 at, u64 done, u64 key, u64 cost) except -1 nogil:
        cdef u64 base, wanted, depth = self.rows.jump_depth
        if cost == self.mismatches and not self.letters.iupac:
            if bits_from(self.letters.other, at) & ones(depth) & ~ones(done):
                return 0
            key |= bits_from(self.letters.low, at) & ones(depth) & ~ones(done)
            key |= (bits_from(self.letters.high, at) & ones(depth) & ~ones(done)) << depth
        elif done < depth:
            wanted = self.letters.stands_for[self.letters.text[at + done]]
            for base in range(4):
                if wanted >> base & 1 or cost < self.mismatches:
                    self.list_keys(
                        at, done + 1, key | (base & 1) << done | (base >> 1) << depth + done,
                        cost + (~wanted >> base & 1),
                    )
            return 0
        prefetch(self.rows.jumps + (key * self.rows.pointer_bits >> 3))
        return push64(self.following, key << COST_BITS | cost)

    cdef int step_tolerantly(self, u64 at, u64 most) except -1 nogil:
        """A frontier row adds its members to the set. Gives up once the set has more than `most` rows."""
        cdef u64 i = 0, end, row, cost, allowed, label, low, high
        cdef u64 wanted = self.letters.stands_for[self.letters.text[at]]
        cdef u64* out
        cdef i64 head
        self.following.size = 0
        while i < self.ends.size // 8 <= most:
            end = (<u64*>self.ends.data)[i]
            row, cost = end >> COST_BITS, end & ones(COST_BITS)
            i += 1
            if on_frontier(self.rows, row):
                self.states.add_members(row, cost, self.ends)
            elif self.rows.dna:
                allowed = 15 if cost < self.mismatches else wanted
                out = <u64*>room(self.following, 32)
                while allowed:
                    label = lowest_bit(allowed)
                    allowed &= allowed - 1
                    head = step_on_base(self.rows, row, label)
                    if head >= 0:
                        prefetch_row(self.rows, head)
                        out[0] = head << COST_BITS | cost + (~wanted >> label & 1)
                        out += 1
                self.following.size = <u8*>out - self.following.data
            else:
                edge_range(self.rows, row, &low, &high)
                for label in range(low, high):
                    end = cost + (self.rows.row_labels[label] != self.letters.labels[at])
                    head = target(self.rows, label)
                    if end <= self.mismatches and head >= 0:
                        push64(self.following, head << COST_BITS | end)
        return 0

    cdef int advance(self, bint tidy) except -1 nogil:
        cdef u64 count = self.following.size // 8
        self.unchecked += count + 1
        if self.unchecked > 1 << 22:
            self.unchecked = check_signals()
        if count == 0:
            return False
        if tidy:
            count = sort_unique(<u64*>self.following.data, count, COST_BITS)
        memcpy(resize(self.ends, 8 * count), self.following.data, 8 * count)
        return True
