from nength_cli.index._sections cimport damaged
from nength_cli.index.layout cimport BaseBlock, SpannerGroup
from nength_cli.native.machine cimport NO_LABEL, count_bits, i64, ones, prefetch, u8, u16, u32, u64, unpack

cdef enum:  # what a step gives when it gives no row
    NO_EDGE = -2
    FRONTIER = -3


cdef class Rows:
    cdef readonly u64 vertices  # also the root's row
    cdef u64 count, pointer_bits, target_count, branch_count, jump_depth, label_count, letters
    cdef bint dna
    cdef const BaseBlock* bases
    cdef const u32* branches
    cdef const SpannerGroup* groups
    cdef const u8* jumps
    cdef const u8* targets
    cdef const u32* row_starts
    cdef const u16* row_labels
    cdef object held


cdef inline i64 follow(Rows rows, u64 pointer) except -1 nogil:
    """A stored pointer is 0 for null, or else its row + 1."""
    if pointer > rows.count:
        return damaged()
    return <i64>pointer - 1 if pointer else NO_EDGE


cdef inline i64 target(Rows rows, u64 i) except -1 nogil:
    if i >= rows.target_count:
        return damaged()
    return follow(rows, unpack(rows.targets, i, rows.pointer_bits))


cdef inline const u32* branch_row(Rows rows, u64 vertex) except NULL nogil:
    cdef const BaseBlock* block = rows.bases + (vertex >> 6)
    cdef u64 i = block.breaks_before + count_bits(block.breaks & ones(vertex & 63))
    if i >= rows.branch_count:
        damaged()
    return rows.branches + 4 * i


cdef inline u64 next_base(Rows rows, u64 vertex) noexcept nogil:
    cdef const BaseBlock* block = rows.bases + (vertex >> 6)
    return (block.low >> (vertex & 63) & 1) | (block.high >> (vertex & 63) & 1) << 1


cdef inline bint breaks_after(Rows rows, u64 vertex) noexcept nogil:
    return rows.bases[vertex >> 6].breaks >> (vertex & 63) & 1


cdef inline i64 step_on_base(Rows rows, u64 row, u64 base) except -1 nogil:
    cdef const SpannerGroup* group
    cdef u64 bit
    if row < rows.vertices:
        if breaks_after(rows, row):
            return follow(rows, branch_row(rows, row)[base])
        return <i64>row + 1 if next_base(rows, row) == base else NO_EDGE
    row -= rows.vertices
    group, bit = rows.groups + (row >> 3), 4 * (row & 7) + base
    if not group.present >> bit & 1:
        return FRONTIER if group.fresh >> bit & 1 else NO_EDGE
    if group.fresh >> bit & 1:
        return follow(rows, group.first_fresh + count_bits(group.present & group.fresh & ones(bit)) + 1)
    return target(rows, group.first_target + count_bits(group.present & ~group.fresh & ones(bit)))


cdef inline int edge_range(Rows rows, u64 row, u64* low, u64* high) except -1 nogil:
    """A row's place in `row_labels` and `targets`. Returns whether the row is on the frontier."""
    low[0], high[0] = rows.row_starts[row], rows.row_starts[row + 1]
    if low[0] > high[0] or high[0] > rows.label_count:
        return damaged()
    if low[0] < high[0] and rows.row_labels[low[0]] == NO_LABEL:
        return 1 if row > rows.vertices else damaged()
    return False


cdef inline i64 step(Rows rows, u64 row, u64 label) except -1 nogil:
    cdef u64 low, high, middle
    if rows.dna:
        return step_on_base(rows, row, label)
    if edge_range(rows, row, &low, &high):
        return FRONTIER
    while low < high:
        middle = (low + high) // 2
        if rows.row_labels[middle] == label:
            return target(rows, middle)
        if rows.row_labels[middle] < label:
            low = middle + 1
        else:
            high = middle
    return NO_EDGE


cdef inline int on_frontier(Rows rows, u64 row) except -1 nogil:
    cdef const SpannerGroup* group
    cdef u64 low, high
    if row < rows.vertices:
        return False
    if not rows.dna:
        return edge_range(rows, row, &low, &high)
    group = rows.groups + (row - rows.vertices >> 3)
    return (group.fresh & ~group.present) >> 4 * (row - rows.vertices & 7) & 1


cdef inline void prefetch_row(Rows rows, u64 row) noexcept nogil:
    if not rows.dna:
        prefetch(rows.row_starts + row)
    else:
        prefetch(
            <const void*>(rows.bases + (row >> 6)) if row < rows.vertices
            else <const void*>(rows.groups + (row - rows.vertices >> 3))
        )
