cimport cython

from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64


cdef struct Slot:
    u64 one
    u64 other
    u64 value
    u64 epoch  # it is in use if this is the table's


@cython.final
cdef class Memo:
    cdef Buffer slots, spare
    cdef u64 count, epoch
    cdef int grow(self) except -1 nogil


cdef inline void wipe(Memo memo) noexcept nogil:
    memo.count, memo.epoch = 0, memo.epoch + 1


cdef inline Slot* slot_for(Memo memo, u64 one, u64 other) noexcept nogil:
    """The key's own, or the free one that it would get. The table is never full."""
    cdef Slot* slots = <Slot*>memo.slots.data
    cdef u64 mask = memo.slots.size // sizeof(Slot) - 1
    cdef u64 at = one * <u64>0xD6E8FEB86659FD93ULL + other
    at = ((at ^ (at >> 31)) * <u64>0x9E3779B97F4A7C15ULL >> 33) & mask
    while slots[at].epoch == memo.epoch and (slots[at].one != one or slots[at].other != other):
        at = (at + 1) & mask
    return slots + at


cdef inline const u64* recall(Memo memo, u64 one, u64 other) noexcept nogil:
    """NULL if the key has no value."""
    cdef const Slot* slot = slot_for(memo, one, other)
    return &slot.value if slot.epoch == memo.epoch else NULL


cdef inline u64* note(Memo memo, u64 one, u64 other, u64 value) except NULL nogil:
    """The key's value, which is this one if it had none. The pointer holds until the next note."""
    if 2 * memo.count * sizeof(Slot) >= memo.slots.size:
        memo.grow()
    cdef Slot* slot = slot_for(memo, one, other)
    if slot.epoch != memo.epoch:
        slot[0], memo.count = Slot(one, other, value, memo.epoch), memo.count + 1
    return &slot.value
