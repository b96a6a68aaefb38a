cimport cython

from nength_cli.align._letters cimport Letters
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.search._matcher cimport Task
from nength_cli.search.fm._backtracking cimport Backtracker
from nength_cli.search.seed._verification cimport Verifier


@cython.final
cdef class BothEnds:
    cdef Backtracker backtracker
    cdef Verifier verifier
    cdef Letters letters
    cdef Buffer text, fixed
    cdef int search(self, Batch batch, const Task* task, u64 number, u64 split, u64 first_most) except -1 nogil
    cdef int run(self, Batch batch, Task task, u64 split, u64 early_most, u64 late_least) except -1 nogil
