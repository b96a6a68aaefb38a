"""Lists the walks of a key's length that the cycle does not have, because they take an edge that is not the cover's.

    ...T G A --> C A T...         At each way into a side, every context is found once, backwards. Each of the
    ...T G G --^                  next few bases then has a detour for each context that is not the cover's.

A walk that cannot be made as long as a key is a stub. So is one that is cut off because its contexts, in a
tangle, are more than the budget. A search has to check that kind against the graph.
"""

cimport cython

from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered
from nength_cli.index.bases cimport SPAN, Bases, as_key, bases_of, spot_of
from nength_cli.native._buffer cimport Buffer, address, push32, push64
from nength_cli.native.machine cimport highest_bit, i64, lowest_bit, ones, pack, prefetch, u8, u32, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.transform.computed._cover cimport Cover

cdef enum:
    AHEAD = 16


@cython.final
cdef class Detours:
    """Those of some sides."""

    cdef Segments segments
    cdef const u32* before
    cdef u64 depth, longest, budget
    cdef u64 reach, own, own_length  # the letters wanted of a context; the cover's own context
    cdef i64 allowed
    cdef Buffer contexts, entries  # letters << 8 | how many there are
    cdef readonly Buffer keys, spots, stubs
    cdef readonly u64 stop

    def __init__(self, Cover cover, u64 budget, u64 first, u64 stop, u64 most_bytes):
        """It stops early, at `stop`, once it holds `most_bytes`."""
        self.segments, self.before, self.depth, self.longest = cover.segments, cover.before, cover.depth, cover.longest
        self.contexts, self.entries, self.keys, self.spots, self.stubs = [Buffer() for _ in range(5)]
        self.budget, self.stop = budget, first
        with nogil:
            while self.stop < stop and 3 * self.keys.size + self.stubs.size < most_bytes:
                self.add_side(self.stop)
                self.stop += 1

    cdef int add_side(self, u64 number) except -1 nogil:
        cdef Side side
        cdef u64 i, low, high, span, other, after_other = 0, offset = 0
        side_numbered(self.segments, number, &side)
        crossings_into(&self.segments.crossings, number, &low, &high)
        self.entries.size = 0
        push64(self.entries, 0)
        for i in range(low, high if self.segments.crossings.entry_bits else low):
            push64(self.entries, crossing_at(&self.segments.crossings, i).entry)
        for i in range(1, (side.length + self.longest - 1) // self.longest):
            push64(self.entries, i * self.longest)
        while offset < side.length and self.segments.other_count > 1:
            span = min(<u64>SPAN, side.length - offset)
            other = bases_of(self.segments, &side, offset, span).other & ones(span)
            after_other = (other << 1 | after_other) & ~other
            while after_other & ones(span):
                push64(self.entries, offset + lowest_bit(after_other))
                after_other &= after_other - 1
            offset, after_other = offset + span, after_other >> span
        for i in range(sort_unique(<u64*>self.entries.data, self.entries.size // 8, 0) if side.length else 0):
            self.add_entry(&side, (<u64*>self.entries.data)[i], low, high)
        return 0

    cdef int add_entry(self, const Side* side, u64 entry, u64 low, u64 high) except -1 nogil:
        cdef u64 span = min(self.depth, side.length - entry), count, i, j, need, length, key, last, context, head
        cdef Bases bases = bases_of(self.segments, side, entry, span)
        cdef u64 letters = as_key(bases.low, bases.high, span), full = self.depth - 1
        span = lowest_bit(bases.other | <u64>1 << span)
        self.reach = full
        while not self.find_contexts(side, entry, low, high):
            self.reach -= 1
        cdef u64* contexts = <u64*>self.contexts.data
        count = sort_unique(contexts, self.contexts.size // 8, 0)
        # With no context, the cover's string starts here. If that is long enough, the cycle has these bases.
        if count == 1 and contexts[0] == 0 and self.reach == full and span == self.depth:
            if entry % self.longest + span <= self.longest:
                return 0
        for j in range(min(span, full)):
            need, last, head = full - j, <u64>-1, (letters & ones(2 * j + 2)) << 2 * (full - j)
            for i in range(count):
                context, length = contexts[i] >> 8 + 2 * j, contexts[i] & 255
                key = head | context
                if length < need:
                    push64(self.stubs, key << 8 | length + j + 1 << 1 | (length == self.reach))
                    push64(self.stubs, spot_of(side, entry + j))
                elif key != last and not (
                    self.own_length >= need and context == self.own >> 2 * j and entry + j < self.longest
                ):
                    push32(self.keys, key)
                    push64(self.spots, spot_of(side, entry + j))
                    last = key
        return 0

    cdef int find_contexts(self, const Side* side, u64 entry, u64 low, u64 high) except -1 nogil:
        """Returns False if they take more than the budget."""
        self.contexts.size, self.own_length, self.own, self.allowed = 0, 0, 0, self.budget
        if self.reach and entry and entry % self.longest == 0:
            self.go_back(side, entry, 0, 0, False)
        if self.reach:
            self.cross(side, entry, low, high, 0, 0, entry == 0)
        if not self.contexts.size or (entry and bases_of(self.segments, side, entry - 1, 1).other & 1):
            push64(self.contexts, 0)
        return self.allowed >= 0

    cdef int cross(
        self, const Side* side, u64 entry, u64 low, u64 high, u64 letters, u64 length, bint own
    ) except -1 nogil:
        """Returns whether any crossing has this entry."""
        cdef Crossing crossing
        cdef Side tail
        cdef bint found = False
        while low < high and self.allowed >= 0:
            crossing, low = crossing_at(&self.segments.crossings, low), low + 1
            if crossing.entry == entry and not crossing.tail & 1:
                side_numbered(self.segments, crossing.tail >> 1, &tail)
                found = True
                self.go_back(&tail, tail.length, letters, length, own and self.before[side.number] == tail.number)
        return found

    cdef int go_back(self, const Side* side, u64 stop, u64 letters, u64 length, bint own) except -1 nogil:
        """Adds the letters before `stop` to a context. `own` says that it has followed the cover so far."""
        cdef u64 i, low, high, taken, entry, unread, span = min(self.reach - length, stop), entries = 0
        cdef Bases bases = bases_of(self.segments, side, stop - span, span)
        cdef u64 more = as_key(bases.low, bases.high, span)
        self.allowed -= 1
        if bases.other & ones(span):
            taken = highest_bit(bases.other & ones(span)) + 1
            span, more = span - taken, more >> 2 * taken
        more <<= 2 * (self.depth - 1 - length - span)
        if own:
            self.own, self.own_length = letters | more, length + min(span, (stop - 1) % self.longest + 1)
        crossings_into(&self.segments.crossings, side.number, &low, &high)
        for i in range(low, high if self.segments.crossings.entry_bits else low):
            entry = crossing_at(&self.segments.crossings, i).entry
            taken = stop - entry
            if entry and 0 < taken <= span and length + taken < self.reach and not entries >> taken & 1:
                entries |= <u64>1 << taken
                unread = ones(2 * (self.depth - 1 - length - taken))
                self.cross(side, entry, low, high, letters | more & ~unread, length + taken, False)
        if length + span == self.reach or span < stop or not self.cross(
            side, 0, low, high, letters | more, length + span, own and stop <= self.longest
        ):
            push64(self.contexts, (letters | more) << 8 | length + span)
        return 0

    def count(self, counts_out):
        cdef u64* counts = <u64*>address(counts_out, 8)
        cdef const u32* keys = <u32*>self.keys.data
        cdef u64 i, count = self.keys.size // 4
        with nogil:
            for i in range(count):
                prefetch(counts + keys[min(i + AHEAD, count - 1)])
                counts[keys[i]] += 1

    def fill(self, ends_in, packed_out, u64 bits):
        """Puts each spot at the end of those of its key."""
        cdef u64* ends = <u64*>address(ends_in, 8)
        cdef u8* packed = <u8*>address(packed_out, 1)
        cdef const u32* keys = <u32*>self.keys.data
        cdef u64 i, count = self.keys.size // 4
        with nogil:
            for i in range(count):
                prefetch(ends + keys[min(i + 2 * AHEAD, count - 1)])
                prefetch(packed + (ends[keys[min(i + AHEAD, count - 1)]] * bits >> 3))
                pack(packed, ends[keys[i]], bits, (<u64*>self.spots.data)[i])
                ends[keys[i]] += 1
