"""Segments and links as they are read, with no Python object for either.

    L b + c +       name       b    c          A name is numbered when it is first met, so nothing waits for an
    S c ACG         number     0    1          S line. `places` has each name's segment, or ~line if it has
                    places    ~1    0          none yet. Names that are numbers are looked up in an array.
"""

cimport cython
from libc.string cimport memcmp, memset

from nength_cli.native._buffer cimport Buffer, address, append, extend, push32, push64
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.native.text cimport put_byte

from nength_cli import limits
from nength_cli.errors import NengthError

cdef enum:
    STRIDE = 37  # between probes, as names that differ in their last letter are given neighbouring slots


cdef inline i64 decimal(const u8* name, u64 size) noexcept:
    """-1 unless the name is a number as it would be printed."""
    cdef u64 i, value = 0
    if size == 0 or size > 18 or (name[0] == 48 and size > 1):
        return -1
    for i in range(size):
        if <u8>(name[i] - 48) > 9:
            return -1
        value = 10 * value + name[i] - 48
    return value


@cython.final
cdef class Names:
    def __init__(self):
        self.text, self.starts, self.by_value, self.slots = Buffer(), Buffer(), Buffer(), Buffer()
        self.most = limits.SEGMENTS
        push64(self.starts, 0)
        self.slots.zeroed(4 * 64)

    cdef i64 intern(self, const u8* name, u64 size) except -1:
        cdef i64 value = decimal(name, size)
        cdef u64 more
        cdef u32* slot = NULL
        if value >= 0:
            if self.by_value.size == 0:
                self.lowest = max(value, 4096) - 4096
            more = value - self.lowest
            if more < 16 * self.count + (1 << 16):
                if 4 * more >= self.by_value.size:
                    more = 4 * (more + 1024) - self.by_value.size
                    memset(extend(self.by_value, more), 0, more)
                slot = <u32*>self.by_value.data + (value - self.lowest)
                if not slot[0] and self.hashed:
                    slot[0] = self.slot(name, size)[0]
            elif known_number(self, value) >= 0:
                return known_number(self, value)
        if slot == NULL:
            if 8 * self.hashed > self.slots.size:
                self.grow_slots()
            slot = self.slot(name, size)
            self.hashed += not slot[0]
        if not slot[0]:
            if self.count == self.most:
                raise NengthError(f"the graph has more than {self.most:,} segments, the limit")
            append(self.text, name, size)
            push64(self.starts, self.text.size)
            self.count += 1
            slot[0] = self.count
        return slot[0] - 1

    cdef u32* slot(self, const u8* name, u64 size) noexcept:
        cdef u32* slots = <u32*>self.slots.data
        cdef const u64* start
        cdef u64 i, at = size, mask = self.slots.size // 4 - 1
        for i in range(size - (size > 0)):
            at = (at + name[i]) * <u64>0x9E3779B97F4A7C15ULL
            at ^= at >> 29
        at += name[size - 1] if size else 0
        while slots[at & mask]:
            start = <u64*>self.starts.data + slots[at & mask] - 1
            if start[1] - start[0] == size and not memcmp(self.text.data + start[0], name, size):
                break
            at += STRIDE
        return slots + (at & mask)

    cdef int grow_slots(self) except -1:
        cdef Buffer old = self.slots
        cdef const u64* start
        cdef u64 i
        cdef u32 held
        self.slots = Buffer()
        self.slots.zeroed(2 * old.size)
        for i in range(old.size // 4):
            held = (<u32*>old.data)[i]
            if held:
                start = <u64*>self.starts.data + held - 1
                self.slot(self.text.data + start[0], start[1] - start[0])[0] = held
        return 0


@cython.final
cdef class Table:
    def __init__(self):
        self.names, self.places, self.defined, self.text, self.starts = Names(), Buffer(), Buffer(), Buffer(), Buffer()
        self.links, self.kinds, self.segment_notes, self.link_notes = Buffer(), Buffer(), Buffer(), Buffer()
        push64(self.starts, 0)

    cdef i64 number(self, const u8* name, u64 size) except -1:
        cdef u64 found = self.names.intern(name, size)
        if 8 * found == self.places.size:
            push64(self.places, ~self.line)
        return found

    cdef int define(self, u64 number, const u8* sequence, u64 size, u64 length) except -1:
        """Returns False if the name has a segment already."""
        cdef i64* place = <i64*>self.places.data + number
        if place[0] >= 0:
            return False
        place[0] = self.defined.size // 4
        push32(self.defined, number)
        append(self.text, sequence, size)
        self.bases += length
        push64(self.starts, self.bases)
        put_byte(self.kinds, 83)
        return True

    cdef int link(self, u32 tail, u32 head, int overlap) except -1:
        cdef u32* row = <u32*>extend(self.links, 12)
        row[0], row[1], row[2] = tail, head, overlap
        return put_byte(self.kinds, 76)

    def number_of(self, bytes name):
        return self.number(name, len(name))

    def name(self, u64 number):
        cdef const u64* start = <u64*>self.names.starts.data + number
        return self.names.text.data[start[0]:start[1]]

    def is_defined(self, u64 number):
        return (<i64*>self.places.data)[number] >= 0

    def add_segment(self, bytes name, sequence, u64 length, bytes note):
        """`length` is that of the sequence, unless the sequences are being thrown away."""
        if not self.define(self.number_of(name), <u8*>address(sequence, 1), len(sequence), length):
            return False
        add_note(self.segment_notes, note)
        return True

    def add_link(self, u32 tail, u32 head, int overlap, bytes note):
        self.link(tail, head, overlap)
        add_note(self.link_notes, note)

    def add_kind(self, bytes kind):
        append(self.kinds, <char*>kind, 1)

    def forget_text(self):
        self.text.size = self.segment_notes.size = self.link_notes.size = 0


cdef add_note(Buffer notes, bytes note):
    append(notes, <char*>note, len(note))
    put_byte(notes, 10)
