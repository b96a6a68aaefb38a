"""Walks many queries through the rows at once, so that no step waits for memory.

    jump table --> spanners <--> stored pointers --> singletons <--> branch rows
                       ^-------------------------------------------------'

Each arrow is a list of queries. A pass over one list reads what was prefetched when the query joined
it, takes the step, prefetches for the next, and puts the query on another list.
"""

from nength_cli.index._rows cimport FRONTIER, Rows, branch_row, follow, prefetch_row, step, target
from nength_cli.index._sections cimport damaged
from nength_cli.index.layout cimport BaseBlock, SpannerGroup
from nength_cli.native.machine cimport (
    NO_LABEL, bits_from, count_bits, i64, lowest_bit, ones, prefetch, u8, u32, u64, unpack,
)
from nength_cli.align._letters cimport Letters
from nength_cli.search._matcher cimport WAVE, Task


cdef struct Planes:
    const u8* low
    const u8* high
    const u8* other


cdef inline u64 base_at(const Planes* planes, u64 at) noexcept nogil:
    """4 or more for a letter that is no base."""
    return (
        (planes.low[at >> 3] >> (at & 7) & 1) | (planes.high[at >> 3] >> (at & 7) & 1) << 1
        | (planes.other[at >> 3] >> (at & 7) & 1) << 2
    )


cdef inline int start_at_root(Rows rows, Letters letters, Task* tasks, u64 count) except -1 nogil:
    cdef u64 i, depth = rows.jump_depth, mask = ones(depth), bits = rows.pointer_bits
    cdef i64 row
    cdef Task* task
    for i in range(count):
        task = tasks + i
        task.row, task.matched, task.unsettled = rows.vertices, 0, False
        if depth and task.length >= depth and not bits_from(letters.other, task.at) & mask:
            task.place = bits_from(letters.low, task.at) & mask | (bits_from(letters.high, task.at) & mask) << depth
            task.matched = depth
            prefetch(rows.jumps + (task.place * bits >> 3))
    for i in range(count):
        task = tasks + i
        if task.matched:
            row = follow(rows, unpack(rows.jumps, task.place, bits))
            if row < 0 or row == <i64>rows.vertices:
                task.matched = 0
            else:
                task.row = row
                prefetch_row(rows, row)
    return 0


cdef inline int walk(Rows rows, Letters letters, Task* tasks, u64 count) except -1 nogil:
    """Takes up to WAVE tasks on from their rows, until each ends, fails or meets the frontier."""
    return walk_bases(rows, letters, tasks, count) if rows.dna else walk_labels(rows, letters, tasks, count)


cdef inline int walk_labels(Rows rows, Letters letters, Task* tasks, u64 count) except -1 nogil:
    cdef Task* going[WAVE]
    cdef Task* task
    cdef u64 i, kept
    cdef i64 row
    for i in range(count):
        going[i] = tasks + i
    while count:
        kept = 0
        for i in range(count):
            task = going[i]
            if task.matched < task.length and letters.labels[task.at + task.matched] != NO_LABEL:
                row = step(rows, task.row, letters.labels[task.at + task.matched])
                task.unsettled = row == FRONTIER
                if row >= 0:
                    task.row, task.matched, going[kept] = row, task.matched + 1, task
                    prefetch_row(rows, row)
                    kept += 1
        count = kept
    return 0


cdef struct Lists:
    Task* spanners[WAVE + 1]
    Task* singletons[WAVE + 1]
    Task* waiting[WAVE + 1]  # for a stored pointer or a branch row
    u64 spanner_count
    u64 singleton_count


cdef inline void enlist(Lists* lists, Task* task, bint singleton) noexcept nogil:
    lists.spanners[lists.spanner_count] = lists.singletons[lists.singleton_count] = task
    lists.spanner_count += not singleton
    lists.singleton_count += singleton


cdef inline int walk_bases(Rows rows, Letters letters, Task* tasks, u64 count) except -1 nogil:
    cdef Planes planes = Planes(letters.low, letters.high, letters.other)
    cdef Lists lists
    cdef u64 i
    lists.spanner_count = lists.singleton_count = 0
    for i in range(count):
        enlist(&lists, tasks + i, tasks[i].row < rows.vertices)
    while lists.spanner_count or lists.singleton_count:
        while lists.spanner_count:
            pass_spanners(rows, &planes, &lists)
        if lists.singleton_count:
            pass_singletons(rows, &planes, &lists)
    return 0


cdef inline int pass_spanners(Rows rows, const Planes* planes, Lists* lists) except -1 nogil:
    cdef u64 i, base, bit, fresh, found, place, waiting = 0, kept = 0
    cdef u64 vertices = rows.vertices, bits = rows.pointer_bits
    cdef const SpannerGroup* groups = rows.groups
    cdef const SpannerGroup* group
    cdef Task* task
    cdef i64 row
    for i in range(lists.spanner_count):
        task = lists.spanners[i]
        base = base_at(planes, task.at + task.matched)
        if task.matched == task.length or base > 3:
            continue
        group, bit = groups + (task.row - vertices >> 3), 4 * (task.row - vertices & 7) + base
        fresh = group.fresh >> bit & 1
        if not group.present >> bit & 1:
            task.unsettled = fresh
            continue
        # Fresh and stored pointers are equally likely, so the choice is arithmetic and not a branch.
        found = count_bits(group.present & (group.fresh ^ <u32>(fresh - 1)) & ones(bit))
        place = found + (&group.first_target - fresh)[0]
        if fresh & (place - vertices >= rows.count - vertices):
            damaged()
        task.matched += 1
        task.row = task.place = place
        prefetch(<u8*>select(fresh, <u64>(groups + (place - vertices >> 3)), <u64>(rows.targets + (place * bits >> 3))))
        lists.spanners[kept] = lists.waiting[waiting] = task
        kept += fresh
        waiting += fresh ^ 1
    lists.spanner_count = kept
    for i in range(waiting):
        task = lists.waiting[i]
        row = target(rows, task.place)
        if row < 0:
            damaged()
        arrive(rows, lists, task, row)
    return 0


cdef inline u64 select(u64 flag, u64 if_set, u64 if_clear) noexcept nogil:
    return if_clear ^ (if_set ^ if_clear) & 0 - flag


cdef inline void arrive(Rows rows, Lists* lists, Task* task, u64 row) noexcept nogil:
    task.row = row
    prefetch_row(rows, row)
    prefetch(rows.bases + (row >> 6) + 2)
    enlist(lists, task, row < rows.vertices)


cdef inline int pass_singletons(Rows rows, const Planes* planes, Lists* lists) except -1 nogil:
    cdef u64 i, vertex, at, stop, shift, span, same, base, waiting = 0
    cdef const BaseBlock* block
    cdef Task* task
    cdef i64 row
    for i in range(lists.singleton_count):
        task = lists.singletons[i]
        vertex, at, stop = task.row, task.at + task.matched, task.at + task.length
        while True:
            block, shift = rows.bases + (vertex >> 6), vertex & 63
            span = min(64 - shift, <u64>56, stop - at)
            same = lowest_bit(
                (block.low >> shift ^ bits_from(planes.low, at)) | (block.high >> shift ^ bits_from(planes.high, at))
                | block.breaks >> shift | bits_from(planes.other, at) | <u64>1 << span
            )
            vertex += same
            at += same
            if same < span or at == stop:
                break
        task.row, task.matched = vertex, at - task.at
        if at < stop and block.breaks >> (vertex & 63) & 1:
            base = base_at(planes, at)
            if base < 4:
                task.place = <u64>(branch_row(rows, vertex) + base)
                prefetch(<u32*>task.place)
                lists.waiting[waiting] = task
                waiting += 1
    lists.singleton_count = 0
    for i in range(waiting):
        task = lists.waiting[i]
        row = follow(rows, (<u32*>task.place)[0])
        if row >= 0:
            task.matched += 1
            arrive(rows, lists, task, row)
    return 0
