"""Where a mode meets the rows. It hides whether they are stored or computed.

    Mode --- start(up to WAVE tasks) ---> one row each, or unsettled --- settle(task) ---> ends
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._states cimport ANY_COST
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u64
from nength_cli.align._letters cimport Letters

from nength_cli import limits
from nength_cli.errors import NengthError, WorkLimitError, shown


cdef class Matcher:
    def __init__(self, Letters letters, tolerance):
        """With no `tolerance`, not even an ambiguity code matches."""
        self.letters, self.ends, self.tolerant = letters, Buffer(), tolerance is not None
        self.mismatches, self.per_million, self.indels = tolerance or (0, 0, False)
        self.measures = self.locates = True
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

    cdef u64 budget_for(self, u64 length) noexcept nogil:
        cdef u64 free = length - min(length, self.letters.before + self.letters.after)
        return free * self.per_million // 1_000_000 if self.per_million else self.mismatches

    cdef i64 checked_budget(self, Batch batch, const Task* task) except -1 nogil:
        cdef u64 budget = self.budget_for(task.length)
        if budget >= ANY_COST:
            with gil:
                raise NengthError(
                    f"--edits would allow query {shown(batch.name(task.read))} {budget:,} edits, and the limit is "
                    f"{ANY_COST - 1:,}; allow fewer, or search its parts with --kmers"
                )
        return budget

    cdef int check_work(self, Batch batch, const Task* task, u64 steps, u64 letter) except -1 nogil:
        if steps > self.most_steps + self.steps_per_letter * letter:
            with gil:
                raise WorkLimitError(
                    f"query {shown(batch.name(task.read))} has too many ways to match: {steps:,} steps by "
                    f"its letter {letter + 1}; allow fewer errors, or cut out its ambiguity codes"
                )
        return 0
