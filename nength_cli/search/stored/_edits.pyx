"""Edits over any alphabet, by stepping a set of stored rows, each with its fewest edits so far.

    {root: 0}  -b->  {B: 0, A: 1, root: 1}  and then deletions:  {B: 0, A: 1, root: 1, BA: 1}
                      match, substitution, insertion
"""

from libc.string cimport memcpy

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._rows cimport Rows, edge_range, on_frontier, target
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer, check_signals, push64, resize
from nength_cli.native.machine cimport NO_LABEL, ones, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.search._matcher cimport Matcher, Task


cdef class RowEdits(Matcher):
    cdef Rows rows
    cdef States states
    cdef Matcher exact
    cdef Buffer following, members

    def __init__(self, tolerance, Matcher exact, Rows rows, States states):
        super().__init__(exact.letters, tolerance)
        self.exact, self.rows, self.states, self.following, self.members = exact, rows, states, Buffer(), Buffer()

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        cdef u64 i
        for i in range(count):
            tasks[i].unsettled = True
        return 0

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        cdef u64 i, end, cost, done = 0, steps = 0, budget = self.checked_budget(batch, task)
        cdef Task whole = task[0]
        (<u64*>resize(self.ends, 8))[0] = self.rows.vertices << COST_BITS
        while done < task.length and self.ends.size:
            self.following.size = 0
            for i in range(self.ends.size // 8):
                end = (<u64*>self.ends.data)[i]
                self.step(end, self.letters.labels[task.at + done], budget)
                if end & ones(COST_BITS) < budget:
                    push64(self.following, end + 1)
            self.tidy()
            for cost in range(budget):
                for i in range(self.ends.size // 8):
                    end = (<u64*>self.ends.data)[i]
                    if end & ones(COST_BITS) == cost and end >> COST_BITS != self.rows.vertices:
                        self.step(end, NO_LABEL, budget)
                self.tidy()
                steps += self.ends.size // 8
                self.check_work(batch, task, steps, done)
            done += 1
            check_signals()
        self.following.size = 0
        for i in range(self.ends.size // 8):
            if (<u64*>self.ends.data)[i] >> COST_BITS != self.rows.vertices:
                push64(self.following, (<u64*>self.ends.data)[i])
        self.tidy()
        task.matched = task.length
        if not self.ends.size:
            self.exact.start(&whole, 1)
            if whole.unsettled:
                self.exact.settle(batch, &whole)
            task.matched = whole.matched
        return 0

    cdef int tidy(self) except -1 nogil:
        self.following.size = 8 * sort_unique(<u64*>self.following.data, self.following.size // 8, COST_BITS)
        memcpy(resize(self.ends, self.following.size), self.following.data, self.following.size)
        return 0

    cdef int step(self, u64 end, u64 label, u64 budget) except -1 nogil:
        cdef u64 i, edge, low, high, cost, head
        self.members.size = 0
        if on_frontier(self.rows, end >> COST_BITS):
            self.states.add_members(end >> COST_BITS, 0, self.members)
        else:
            push64(self.members, end)
        for i in range(self.members.size // 8):
            edge_range(self.rows, (<u64*>self.members.data)[i] >> COST_BITS, &low, &high)
            for edge in range(low, high):
                cost, head = (end & ones(COST_BITS)) + (self.rows.row_labels[edge] != label), target(self.rows, edge)
                if cost <= budget and head < self.rows.count:
                    self.add(head, cost)
        return 0

    cdef inline int add(self, u64 row, u64 cost) except -1 nogil:
        """The root also stands for the empty walk, so a walk that leads back to it is kept as its members."""
        if row == self.rows.vertices:
            return self.states.add_members(row, cost, self.following)
        return push64(self.following, row << COST_BITS | cost)
