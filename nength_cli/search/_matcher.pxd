from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u32, u64
from nength_cli.align._letters cimport Letters

cdef enum:
    WAVE = 256


cdef struct Task:  # the longest prefix of letters at..at + length - 1 that a walk spells
    u64 at
    u32 length
    u32 least  # the rows that it ends in are wanted only if it matches this many letters
    u32 matched
    u32 unsettled  # `row` is not the whole answer, and `settle` has to give it
    u32 read  # the caller's: which read the letters are from, and where in it
    u32 start
    u64 row
    u64 place  # the matcher's own


cdef class Matcher:
    cdef readonly Letters letters
    cdef Buffer ends  # after `settle`: row << COST_BITS | mismatches, for each row that the match ends in
    cdef u64 mismatches, most_steps, steps_per_letter
    cdef u64 per_million
    cdef bint tolerant, indels
    cdef bint stops_at_best  # matches with more errors than the fewest may be left out
    cdef bint measures  # whether `matched` must be right even where it is below `least`
    cdef bint locates  # whether the rows matter, or only that there is one
    cdef int start(self, Task* tasks, u64 count) except -1 nogil
    cdef int settle(self, Batch batch, Task* task) except -1 nogil
    cdef void forget(self) noexcept nogil
    cdef u64 budget_for(self, u64 length) noexcept nogil
    cdef i64 checked_budget(self, Batch batch, const Task* task) except -1 nogil
    cdef int check_work(self, Batch batch, const Task* task, u64 steps, u64 letter) except -1 nogil
