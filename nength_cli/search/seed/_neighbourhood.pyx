"""Looks up every string that is near enough to a piece of a query, as exact queries of their own.

    piece  ACR, 1 error       ACA ACG | ACC ACT | CCA CCG GCA ...       then an anchor for each vertex found

So it needs nothing of the rows but exact matching, and works on both kinds.
"""

from libc.string cimport memcpy

from nength_cli.index._segments cimport Segments
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer, check_signals, extend, push64, room
from nength_cli.native.machine cimport bits_from, ones, prefetch, u8, u32, u64
from nength_cli.align._letters cimport Letters
from nength_cli.search._matcher cimport WAVE, Matcher, Task

cdef enum:  # the last edit, which the next must not simply undo
    NO_EDIT
    INSERTED
    DELETED
    ANCHORS = 512


cdef inline u8 letter_of(u64 base) noexcept nogil:
    return <u32>0x47544341 >> 8 * base


cdef class Neighbourhood:
    def __init__(self, Matcher finder, States states, Segments segments, Letters letters, bint indels):
        self.finder, self.states, self.segments, self.letters, self.indels = finder, states, segments, letters, indels
        self.text, self.members, self.anchors, finder.measures = Buffer(), Buffer(), Buffer(), False

    cdef int take(self) except -1 nogil:
        """Deals with the anchors so far, and empties the list."""
        with gil:
            raise NotImplementedError

    cdef bint admits(self, u64 task, u64 count) noexcept nogil:
        """Whether that many more of a task's anchors are wanted."""
        return True

    cdef int add(self, const Task* task, u64 number, const Piece* piece, u64 least, u64 reach) except -1 nogil:
        self.origin, self.at, self.stop = Anchor(0, piece.stop, reach, number, least), task.at, piece.stop
        self.fixed_to, self.fixed_from = self.letters.before, task.length - self.letters.after
        return self.vary(piece.start, 0, piece.errors, NO_EDIT)

    cdef int vary(self, u64 letter, u64 size, u64 errors, int last) except -1 nogil:
        cdef u64 base, wanted, rest = self.stop - letter
        if rest == 0 or (not errors and rest < 57 and not bits_from(self.letters.other, self.at + letter) & ones(rest)):
            memcpy(&self.seed[size], self.letters.text + self.at + letter, rest)
            return self.push(size + rest) if size + rest else 0
        wanted = self.letters.stands_for[self.letters.text[self.at + letter]]
        cdef bint free = errors and self.fixed_to <= letter < self.fixed_from
        for base in range(4):
            self.seed[size] = letter_of(base)
            if wanted >> base & 1 or free:
                self.vary(letter + 1, size + 1, errors - (~wanted >> base & 1), NO_EDIT)
            if self.indels and errors and size and last != INSERTED and self.fixed_to <= letter <= self.fixed_from:
                self.seed[size] = letter_of(base)
                self.vary(letter, size + 1, errors - 1, DELETED)
        if self.indels and free and last != DELETED:
            self.vary(letter + 1, size, errors - 1, INSERTED)
        return 0

    cdef inline int push(self, u64 size) except -1 nogil:
        self.tasks[self.count] = Task(self.text.size, size, size, 0, False, 0, 0, 0, 0)
        self.origins[self.count] = self.origin
        if size <= 32:
            memcpy(room(self.text, 32), self.seed, 32)
        else:
            memcpy(room(self.text, LONGEST_SEED), self.seed, LONGEST_SEED)
        self.text.size += size
        self.count += 1
        return self.flush() if self.count == WAVE else 0

    cdef int flush(self) except -1 nogil:
        cdef u64 i, j, k, row, count = self.count, vertices = self.states.vertices
        cdef Anchor* anchor
        cdef Task* task
        cdef int stage
        self.count, self.steps = 0, self.steps + count
        self.finder.letters.encode_bases(self.text.data, self.text.size)
        self.finder.forget()
        self.finder.start(self.tasks, count)
        for stage in range(3):
            for i in range(count):
                if self.tasks[i].row >= vertices and self.tasks[i].matched == self.tasks[i].length:
                    self.states.prepare(self.tasks[i].row, stage)
        for i in range(count):
            task = &self.tasks[i]
            if not (task.unsettled or task.matched == task.length) or not self.admits(self.origins[i].task, 0):
                continue
            if task.unsettled:
                self.finder.settle(None, task)
            else:
                self.finder.ends.size = 0
                push64(self.finder.ends, task.row << COST_BITS)
            if task.matched < task.length:
                continue
            self.members.size = 0
            for j in range(self.finder.ends.size // 8):
                row = (<u64*>self.finder.ends.data)[j] >> COST_BITS
                if row < vertices:
                    push64(self.members, row << COST_BITS)
                else:
                    self.states.add_members(row, 0, self.members)
            for k in range(self.members.size // 8 * self.admits(self.origins[i].task, self.members.size // 8)):
                anchor = <Anchor*>extend(self.anchors, sizeof(Anchor))
                anchor[0] = self.origins[i]
                anchor.vertex = (<u64*>self.members.data)[k] >> COST_BITS
                prefetch(self.segments.hints + 8 * (anchor.vertex >> 1 + self.segments.hint_shift))
                if self.anchors.size == ANCHORS * sizeof(Anchor):
                    self.take()
                    check_signals()
        self.text.size = 0
        return self.take()
