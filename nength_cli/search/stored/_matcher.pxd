from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._rows cimport Rows
from nength_cli.index._states cimport States
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.search._matcher cimport Matcher, Task


cdef class StoredMatcher(Matcher):
    cdef Rows rows
    cdef States states
    cdef Buffer following
    cdef u64 unchecked
    cdef int cross_frontier(self, Task* task) except -1 nogil
    cdef int spread(self, Batch batch, Task* task) except -1 nogil
    cdef int jump(self, const Task* task) except -1 nogil
    cdef int list_keys(self, u64 at, u64 done, u64 key, u64 cost) except -1 nogil
    cdef int step_exactly(self, u64 at) except -1 nogil
    cdef int step_tolerantly(self, u64 at, u64 most) except -1 nogil
    cdef int advance(self, bint tidy) except -1 nogil
