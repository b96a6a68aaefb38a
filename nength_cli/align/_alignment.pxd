cimport cython

from nength_cli.index._segments cimport Segments, Side
from nength_cli.native._buffer cimport Buffer, extend, push64
from nength_cli.native.machine cimport i64, u64

cdef enum:  # a run of an alignment is its length << 2 | one of these
    MATCH
    SUBSTITUTION
    INSERTION  # letters of the query that the walk lacks
    DELETION


cdef struct Step:  # the bases entry..stop - 1 of a side. All steps but the last stop at the side's end.
    Side side
    u64 entry
    u64 stop
    u64 crossing  # into it, unless it is the first


cdef struct Scoring:  # all of them positive. A gap of k costs gap_open + k * gap_extend.
    i64 match
    i64 mismatch
    i64 gap_open
    i64 gap_extend
    i64 clip  # for stopping short of an end of the query


@cython.final
cdef class Alignment:
    cdef Segments segments
    cdef Buffer steps, runs
    cdef Buffer passed  # what `list_sides` found
    cdef u64 at  # of the first letter
    cdef u64[4] counts  # of each operation
    cdef int list_sides(self) except -1 nogil
    cdef i64 score(self, const Scoring* scoring) noexcept nogil
    cdef void cut_back(self, u64 letters) noexcept nogil
    cdef i64 take_part(self, Alignment whole, u64 first, u64 stop) except -1 nogil
    cdef int join(self, Alignment left, Alignment right) except -1 nogil


cdef inline void begin_alignment(Alignment alignment, u64 at) noexcept nogil:
    alignment.at, alignment.steps.size, alignment.runs.size = at, 0, 0
    alignment.counts[MATCH] = alignment.counts[SUBSTITUTION] = 0
    alignment.counts[INSERTION] = alignment.counts[DELETION] = 0


cdef inline int add_step(Alignment alignment, const Side* side, u64 entry, u64 stop, u64 crossing) except -1 nogil:
    (<Step*>extend(alignment.steps, sizeof(Step)))[0] = Step(side[0], entry, stop, crossing)
    return 0


cdef inline int add_run(Alignment alignment, u64 operation, u64 length) except -1 nogil:
    """Joins it to the last if that is of its kind."""
    cdef u64* last = <u64*>(alignment.runs.data + alignment.runs.size) - 1
    alignment.counts[operation] += length
    if alignment.runs.size and last[0] & 3 == operation:
        last[0] += length << 2
    elif length:
        push64(alignment.runs, length << 2 | operation)
    return 0


cdef inline u64 step_count(Alignment alignment) noexcept nogil:
    return alignment.steps.size // sizeof(Step)


cdef inline u64 edits_of(Alignment alignment) noexcept nogil:
    return alignment.counts[SUBSTITUTION] + alignment.counts[INSERTION] + alignment.counts[DELETION]


cdef inline u64 bases_taken(Alignment alignment) noexcept nogil:
    return alignment.counts[MATCH] + alignment.counts[SUBSTITUTION] + alignment.counts[DELETION]


cdef inline u64 letters_taken(Alignment alignment) noexcept nogil:
    return alignment.counts[MATCH] + alignment.counts[SUBSTITUTION] + alignment.counts[INSERTION]


cdef inline Step* last_step(Alignment alignment) noexcept nogil:
    return <Step*>(alignment.steps.data + alignment.steps.size) - 1


cdef inline int go_on(Alignment alignment, const Side* side, u64 entry, u64 stop) except -1 nogil:
    """Lengthens the last step if these bases follow it in its side, and otherwise adds one."""
    cdef Step* step = last_step(alignment)
    if alignment.steps.size and step.side.number == side.number and step.stop == entry:
        step.stop = stop
        return 0
    return add_step(alignment, side, entry, stop, 0)


cdef inline tuple steps_of(Alignment alignment):
    """For Python: each side, with its entry and its stop."""
    cdef const Step* steps = <Step*>alignment.steps.data
    return tuple([(steps[i].side.number, steps[i].entry, steps[i].stop) for i in range(step_count(alignment))])


cdef struct Blocks:  # goes through the stretches that have no gap and lie in one side
    const Step* step
    const u64* run
    const u64* end
    u64 left  # of the run
    u64 offset  # of the block in its step's side
    u64 letter  # its first, counted from the alignment's
    u64 size


cdef inline Blocks blocks_of(const Step* steps, const u64* runs, u64 run_count) noexcept nogil:
    return Blocks(steps, runs, runs + run_count, runs[0] >> 2, steps.entry, 0, 0)


cdef inline bint next_block(Blocks* blocks) noexcept nogil:
    cdef u64 size, operation
    blocks.offset, blocks.letter, blocks.size = blocks.offset + blocks.size, blocks.letter + blocks.size, 0
    while blocks.run < blocks.end:
        operation, size = blocks.run[0] & 3, blocks.left
        if blocks.size and (operation >= INSERTION or blocks.offset + blocks.size == blocks.step.stop):
            break
        if operation != INSERTION:
            if blocks.offset == blocks.step.stop:
                blocks.step += 1
                blocks.offset = blocks.step.entry
            size = min(size, blocks.step.stop - blocks.offset - blocks.size)
        blocks.letter += size if operation == INSERTION else 0
        blocks.offset += size if operation == DELETION else 0
        blocks.size += size if operation < INSERTION else 0
        blocks.left -= size
        if not blocks.left:
            blocks.run += 1
            blocks.left = blocks.run[0] >> 2  # a buffer may be read a little past its end
    return blocks.size > 0
