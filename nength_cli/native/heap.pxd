"""A binary heap of 64-bit keys in a buffer."""

from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport u64


cdef inline int push_in_order(Buffer heap, u64 key) except -1 nogil:
    cdef u64 at = heap.size // 8
    push64(heap, key)
    cdef u64* keys = <u64*>heap.data
    while at and keys[(at - 1) // 2] > key:
        keys[at] = keys[(at - 1) // 2]
        at = (at - 1) // 2
    keys[at] = key
    return 0


cdef inline u64 pop_least(Buffer heap) noexcept nogil:
    heap.size -= 8
    cdef u64* keys = <u64*>heap.data
    cdef u64 count = heap.size // 8, least = keys[0], key = keys[count], at = 0, child = 1
    while child < count:
        child += child + 1 < count and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at] = keys[child]
        at, child = child, 2 * child + 1
    keys[at] = key
    return least
