"""Matches a query with each of several PAMs, and puts their ends together.

    text    GACT..A NGG | GACT..A NGA        a task is of the first, and the others follow it
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport append, push64
from nength_cli.native.machine cimport u64
from nength_cli.search._matcher cimport Matcher, Task


cdef class Either(Matcher):
    cdef Matcher inner

    def __init__(self, tolerance, Matcher inner):
        super().__init__(inner.letters, tolerance)
        self.inner = inner

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        cdef u64 i
        self.inner.measures, self.inner.locates = self.measures, self.locates
        self.inner.stops_at_best = self.stops_at_best
        for i in range(count):
            tasks[i].unsettled = True
        return 0

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        cdef u64 variant
        cdef Task own
        self.ends.size = task.matched = 0
        for variant in range(self.letters.variants):
            own = task[0]
            own.at += variant * task.length
            self.inner.forget()
            self.inner.start(&own, 1)
            if own.unsettled:
                self.inner.settle(batch, &own)
                append(self.ends, self.inner.ends.data, self.inner.ends.size * (own.matched == own.length))
            elif own.matched == own.length:
                push64(self.ends, own.row << COST_BITS)
            task.matched = max(task.matched, own.matched)
        return 0
