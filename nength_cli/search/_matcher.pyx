"""Where a mode meets the rows. It hides whether they are stored or computed.

    Mode --- start(up to WAVE tasks) ---> one row each, or unsettled --- settle(task) ---> ends
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.search._letters cimport Letters

from nength_cli import limits
from nength_cli.errors import NengthError, shown


cdef class Matcher:
    def __init__(self, Letters letters, u64 mismatches):
        self.letters, self.mismatches, self.ends = letters, mismatches, Buffer()
        self.tolerant, self.measures, self.locates = mismatches > 0 or letters.iupac, True, True
        self.most_steps, self.steps_per_letter = limits.SEARCH_STEPS, limits.SEARCH_STEPS_PER_LETTER

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        """Does the quick part of up to WAVE tasks."""
        with gil:
            raise NotImplementedError

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef void forget(self) noexcept nogil:
        """No task that has been started will be settled after this."""

    cdef int check_work(self, Batch batch, const Task* task, u64 steps, u64 letter) except -1 nogil:
        if steps > self.most_steps + self.steps_per_letter * letter:
            with gil:
                raise NengthError(
                    f"query {shown(batch.name(task.read))} has too many ways to match: {steps:,} steps by "
                    f"its letter {letter + 1}; allow fewer --mismatches, or cut out its ambiguity codes"
                )
        return 0
