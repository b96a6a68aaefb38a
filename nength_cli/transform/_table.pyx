"""Numbers the states in the order that they are found. Equal hashes never stand in for equal states.

    slot:  | more bits of the hash | state + 1 |   ->   the state's record, compared byte for byte

`draft` writes a record and prefetches its slot. Callers draft a batch before they intern any of it.
"""

from libc.string cimport memcmp, memmove

from nength_cli.index.arcs cimport SAMPLED, record_size
from nength_cli.native._buffer cimport Buffer, address, append, push64, resize, room
from nength_cli.native.machine cimport highest_bit, i64, load64, ones, prefetch, store64, u8, u32, u64
from nength_cli.native.varints cimport write_number

cdef enum:
    HEADROOM = 16  # for the two numbers that open a record


cdef inline u64 hash_of(const u8* record, u64 size) noexcept nogil:
    cdef u64 mixed = size
    while size >= 8:
        mixed = (mixed ^ load64(record)) * <u64>0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 29
        record += 8
        size -= 8
    mixed = (mixed ^ load64(record) & ones(8 * size)) * <u64>0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 32) * <u64>0xD6E8FEB86659FD93ULL
    return mixed ^ mixed >> 32


cdef inline u32* home(StateTable table, u64 hash) noexcept nogil:
    return <u32*>table.slots.data + ((hash >> 32) * table.slot_count >> 32)


cdef class StateTable:
    def __init__(self, u64 vertices, u64 expected, bint root_is_unique):
        """State 0 is the root. A root that also holds the hidden source equals no other state."""
        cdef Arc whole = Arc(0, max(vertices, 2))
        cdef Candidate root
        self.records, self.samples, self.slots, self.drafts = Buffer(), Buffer(), Buffer(), Buffer()
        self.start_bytes = highest_bit(vertices | 1) // 8 + 1
        self.make_slots(expected + expected // 3 + 1024)
        self.draft(&whole, 1, &root)
        self.intern(&root)
        if root_is_unique or vertices < 2:
            self.unlisted = 1
            home(self, root.hash)[0] = 0

    @property
    def bytes(self):
        return self.records.size + self.samples.size + self.slots.size

    def forget_slots(self):
        """Frees the hash table. Nothing can be interned afterwards."""
        self.slots, self.drafts = Buffer(), Buffer()

    def intern_groups(self, starts_in, stops_in, firsts_in, order_in, rows_out):
        """Finds the row for each group of sorted arcs."""
        cdef u32* starts = <u32*>address(starts_in, 4)
        cdef u32* stops = <u32*>address(stops_in, 4)
        cdef i64* firsts = <i64*>address(firsts_in, 8)
        cdef u32* order = <u32*>address(order_in, 4)
        cdef u32* rows = <u32*>address(rows_out, 4)
        cdef u64 vertices = len(order_in), count
        cdef i64 group, i
        cdef Buffer scratch = Buffer()
        cdef Candidate candidate
        cdef Arc* arcs
        for group in range(len(rows_out)):
            arcs = <Arc*>resize(scratch, sizeof(Arc) * (firsts[group + 1] - firsts[group]))
            count = self.drafts.size = 0
            for i in range(firsts[group], firsts[group + 1]):
                count = add_arc(arcs, count, starts[i], stops[i])
            self.draft(arcs, count, &candidate)
            rows[group] = vertices + self.intern(&candidate) if candidate.size else order[candidate.offset]

    cdef const u8* record(self, u64 state) noexcept nogil:
        cdef const u8* record = self.records.data + (<u64*>self.samples.data)[state // SAMPLED]
        cdef u64 _
        for _ in range(state % SAMPLED):
            record += record_size(record, self.start_bytes)
        return record

    cdef int draft(self, const Arc* arcs, u64 count, Candidate* candidate) except -1 nogil:
        cdef u64 i, length = arcs[0].stop - arcs[0].start, members = 0, stop = 0, size
        cdef u8[HEADROOM] counted
        cdef u8* record
        cdef u8* at
        if count == 1 and length == 1:
            candidate.offset, candidate.size = arcs[0].start, 0
            return 0
        record = room(self.drafts, HEADROOM + 10 * count)
        if count == 1 and length < 64:  # in one store, so that the hash's load need not wait for two
            store64(record, 2 * length | <u64>arcs[0].start << 8)
            at = record + 1 + self.start_bytes
        elif count == 1:
            at = write_number(record, 2 * length)
            store64(at, arcs[0].start)
            at += self.start_bytes
        else:
            at = record + HEADROOM
            for i in range(count):
                length = arcs[i].stop - arcs[i].start
                at = write_number(at, 2 * (arcs[i].start - stop) + (length > 1))
                if length > 1:
                    at = write_number(at, length)
                members += length
                stop = arcs[i].stop
            size = at - record - HEADROOM
            at = write_number(record, 2 * (write_number(counted, members) - &counted[0] + size) + 1)
            at = write_number(at, members)
            memmove(at, record + HEADROOM, size)
            at += size
        cdef u64 hash = hash_of(record, at - record)
        prefetch(home(self, hash))
        candidate.offset, candidate.size, candidate.hash = self.drafts.size, at - record, hash
        self.drafts.size += at - record
        return 0

    cdef u32* probe(self, const Candidate* candidate) noexcept nogil:
        """The slot that holds the state, or the empty one where it belongs."""
        cdef u32* slot = home(self, candidate.hash)
        cdef u32* end = <u32*>self.slots.data + self.slot_count
        cdef const u8* record
        while slot[0]:
            if (slot[0] ^ <u32>candidate.hash) <= self.number_mask:
                record = self.record((slot[0] & self.number_mask) - 1)
                if record_size(record, self.start_bytes) == candidate.size:
                    if memcmp(record, self.drafts.data + candidate.offset, candidate.size) == 0:
                        break
            slot += 1
            if slot == end:
                slot = <u32*>self.slots.data
        return slot

    cdef i64 intern(self, const Candidate* candidate) except -1 nogil:
        cdef u32* slot = self.probe(candidate)
        if slot[0]:
            return (slot[0] & self.number_mask) - 1
        if self.count % SAMPLED == 0:
            push64(self.samples, self.records.size)
        append(self.records, self.drafts.data + candidate.offset, candidate.size)
        self.count += 1
        slot[0] = candidate.hash & ~self.number_mask | self.count
        if 5 * self.count > 4 * self.slot_count and self.slot_count < ones(32):
            self.make_slots(self.slot_count + self.slot_count // 2)
        return self.count - 1

    cdef int make_slots(self, u64 count) except -1 nogil:
        cdef const u8* record = self.records.data
        cdef u64[32] hashes
        cdef u64 state, size
        cdef u32* slot
        self.slot_count = min(count, ones(32))
        self.number_mask = ones(highest_bit(self.slot_count) + 1)
        cdef u32* slots = <u32*>self.slots.zeroed(4 * self.slot_count)
        for state in range(self.count + 32):
            if state >= 32 + self.unlisted:
                slot = home(self, hashes[state % 32])
                while slot[0]:
                    slot = slot + 1 if slot + 1 < slots + self.slot_count else slots
                slot[0] = hashes[state % 32] & ~self.number_mask | (state - 31)
            if state < self.count:
                size = record_size(record, self.start_bytes)
                hashes[state % 32] = hash_of(record, size)
                prefetch(home(self, hashes[state % 32]))
                record += size
        return 0
