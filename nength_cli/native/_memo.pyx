"""A hash table from two words to one, for a search to remember where it has been.

    slots    (4, 9: 1)  .  (7, 2: 0)  (old)  .        Open addressing. A slot of an earlier epoch counts as free,
                                                      so forgetting everything takes no time.
"""

cimport cython

from nength_cli.native._buffer cimport Buffer, append, check_signals
from nength_cli.native.machine cimport u64


@cython.final
cdef class Memo:
    def __init__(self):
        self.slots, self.spare, self.epoch = Buffer(), Buffer(), 1
        self.slots.zeroed(256 * sizeof(Slot))

    cdef int grow(self) except -1 nogil:
        cdef const Slot* slots = <Slot*>self.slots.data
        cdef u64 i
        self.spare.size = 0
        for i in range(self.slots.size // sizeof(Slot)):
            if slots[i].epoch == self.epoch:
                append(self.spare, slots + i, sizeof(Slot))
        self.slots.zeroed(2 * self.slots.size)
        slots = <Slot*>self.spare.data
        for i in range(self.count):
            slot_for(self, slots[i].one, slots[i].other)[0] = slots[i]
        return check_signals()
