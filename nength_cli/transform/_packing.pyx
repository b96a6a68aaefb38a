"""Fills the jump table of stored rows.

    the key of ACT    high bits: A 0, C 0, T 1    low bits: A 0, C 1, T 0    ->  100 010, first base lowest
"""

from nength_cli.index._rows cimport Rows, on_frontier, step_on_base
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, ones, pack, u8, u64


def jump_table(Rows rows, u64 depth):
    """The row that each string of `depth` bases leads to, or null.

    A string that meets a singleton or the frontier on the way gets the root, and has to be walked.
    """
    cdef Buffer table = Buffer()
    descend(rows, table.zeroed(((rows.pointer_bits << 2 * depth) + 7) // 8), rows.vertices, 0, 0, depth)
    return table


cdef inline u64 extended(u64 key, u64 more, u64 bases, u64 done, u64 depth) noexcept:
    """Puts the key `more`, of `bases` bases, after the first `done` bases of a key of `depth`."""
    return key | (more & ones(bases)) << done | (more >> bases) << depth + done


cdef int descend(Rows rows, u8* table, u64 row, u64 key, u64 done, u64 depth) except -1:
    cdef u64 more
    cdef i64 head
    if done == depth:
        pack(table, key, rows.pointer_bits, row + 1)
    elif row < rows.vertices or on_frontier(rows, row):
        for more in range(<u64>1 << 2 * (depth - done)):
            pack(table, extended(key, more, depth - done, done, depth), rows.pointer_bits, rows.vertices + 1)
    else:
        for more in range(4):
            head = step_on_base(rows, row, more)
            if head >= 0:
                descend(rows, table, head, extended(key, more, 1, done, depth), done + 1, depth)
    return 0
