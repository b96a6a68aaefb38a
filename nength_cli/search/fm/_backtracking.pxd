from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._computed cimport Arc, ComputedRows
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.search.fm._extension cimport Extender, Goal
from nength_cli.search._matcher cimport Matcher, Task


cdef class Backtracker(Matcher):
    cdef ComputedRows rows
    cdef Extender extender
    cdef Goal* goal
    cdef Buffer keys, arcs, following
    cdef u64 length, steps  # of the keys; the work so far
    # A search scheme: at most `early_most` mismatches before letter `split`, and matches with fewer than `late_least`
    # after it may be left out.
    cdef u64 split, early_most, late_least
    cdef inline u64 most_at(self, u64 done) noexcept nogil
    cdef int list_keys(self, Batch batch, const Task* task, u64 done, u64 key, u64 cost, u64 early) except -1 nogil
    cdef int open_keys(self) except -1 nogil
    cdef int add_stubs(self, u64 key, u64 cost, bint tangled) except -1 nogil
    cdef int add_checked(self, u64 spot) except -1 nogil
    cdef int step(self, u64 done) except -1 nogil
