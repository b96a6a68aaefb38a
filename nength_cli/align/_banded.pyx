"""Aligns DNA along every walk from one place, back or ahead, in a band around the diagonal.

    a ---> b ---> d         A walk carries one column of the band, or with no indels a count of mismatches, which
     `---> c ----^          moves 56 bases at once. The walk with the fewest bases goes first, so the two arms of a
                            SNP meet again at d and become one.

It is kept beside _sliced.pyx, which can do all that it does, because it refutes a false anchor in a fraction of
the time. It leaves a wider band, a PAM with indels and a tangle to that kernel.
"""

cimport cython

from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered
from nength_cli.index._states cimport COST_BITS
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.native._buffer cimport Buffer, push64, resize
from nength_cli.native.machine cimport bits_from, highest_bit, i64, lowest_bit, ones, reverse_bits, store64, u8, u64
from nength_cli.align._letters cimport Letters
from nength_cli.align.hamming cimport differences, unequal
from nength_cli.align.myers cimport Column, all_of, cell, is_within, least_of, slide

cdef enum:
    STRIDE = 16  # bases between looks at whether any cell is still within the budget
    MARGIN = 56  # bits before each plane


@cython.final
cdef class Banded:
    def __init__(self, Segments segments, Letters letters, bint indels, Buffer ends):
        self.segments, self.letters, self.indels, self.ends, self.planes = segments, letters, indels, ends, Buffer()

    cdef int begin(self, u64 at, u64 length) except -1 nogil:
        self.at, self.length, self.plane_bytes = at, length, 0
        return 0

    cdef int lay_planes(self) except -1 nogil:
        """For each base, the letters that stand for it: from the query's last, and then from its first."""
        cdef u64 done, size, base, allowed
        self.plane_bytes = self.length // 8 + 32
        cdef u8* planes = resize(self.planes, 8 * self.plane_bytes)
        for base in range(4):
            store64(planes + base * self.plane_bytes, 0)
            store64(planes + (4 + base) * self.plane_bytes, 0)
            done = 0
            while done < self.length:
                size = min(<u64>SPAN, self.length - done)
                allowed = ~unequal(self.letters, all_of(base), self.at + self.length - done - size)
                store64(planes + base * self.plane_bytes + (MARGIN + done) // 8, reverse_bits(allowed) >> 64 - size)
                allowed = ~unequal(self.letters, all_of(base), self.at + done)
                store64(planes + (4 + base) * self.plane_bytes + (MARGIN + done) // 8, allowed)
                done += SPAN
        return 0

    cdef u64 same_behind(self, const Side* side, u64 stop, u64 done) noexcept nogil:
        """How many letters before `done` match the only bases that can come before `stop`."""
        cdef u64 span, wrong, same = 0, most = 0 if self.segments.crossings.entry_bits else min(stop, done)
        cdef Bases bases
        while same < most:
            span = min(<u64>SPAN, most - same)
            bases = bases_of(self.segments, side, stop - same - span, span)
            wrong = (unequal(self.letters, bases, self.at + done - same - span) | bases.other) & ones(span)
            if wrong:
                return same + span - 1 - highest_bit(wrong)
            same += span
        return same

    cdef u64 same_ahead(self, const Side* side, u64 offset, u64 done, u64 most) noexcept nogil:
        cdef u64 span, wrong, same = 0
        cdef Bases bases
        most = min(most, side.length - offset)
        while same < most:
            span = min(<u64>SPAN, most - same)
            bases = bases_of(self.segments, side, offset + same, span)
            wrong = (unequal(self.letters, bases, self.at + done + same) | bases.other) & ones(span)
            if wrong:
                return same + lowest_bit(wrong)
            same += span
        return same

    cdef i64 sweep(self, bint ahead, const Side* side, u64 offset, u64 done, u64 budget, bint moved) except -1 nogil:
        """The fewest errors in the letters after or before `done`, or more than the budget, or TOO_MANY.

        Going ahead, it adds each end to `ends`. If the walk has `moved` already, it need take no more bases.
        """
        cdef Walk walk, child
        cdef Crossing crossing
        cdef u64 i, low = 0, high = 0, floor, room
        self.ahead, self.width, self.most, self.best = ahead, budget * self.indels, budget, budget + 1
        self.done, self.left, self.count = done, self.length - done if ahead else done, 0
        if moved and self.left <= self.width:
            self.arrive(side, offset, self.left)
        if self.most < 0 or not self.left + self.width:
            return self.best
        if self.indels and not self.plane_bytes:
            self.lay_planes()
        walk = Walk(side[0], offset, 0, Column(~ones(self.width), ones(self.width), self.width))
        while True:
            floor, self.steps = 0, self.steps + 1
            if not ahead and self.segments.crossings.entry_bits:
                crossings_into(&self.segments.crossings, walk.side.number, &low, &high)
                for i in range(low, high):
                    room = crossing_at(&self.segments.crossings, i).entry
                    floor = room if floor < room < walk.offset else floor
            room = walk.side.length - walk.offset if ahead else walk.offset - floor
            if self.align_on(&walk, room) if self.indels else self.count_on(&walk, room):
                if floor and not self.add(&walk):
                    return TOO_MANY
                child = walk
                if ahead:
                    crossings_into(&self.segments.departures, walk.side.number ^ 1, &low, &high)
                else:
                    crossings_into(&self.segments.crossings, walk.side.number, &low, &high)
                for i in range(low, high):
                    crossing = crossing_at(&self.segments.departures if ahead else &self.segments.crossings, i)
                    if not ahead and crossing.entry != floor:
                        continue
                    side_numbered(self.segments, crossing.tail >> 1 ^ ahead, &child.side)
                    if (crossing.entry if ahead else 0) >= child.side.length:
                        return damaged()
                    child.offset = crossing.entry if ahead else child.side.length
                    if not self.add(&child):
                        return TOO_MANY
            if not self.count:
                return self.best
            self.count -= 1
            walk = self.walks[self.count]

    cdef inline int count_on(self, Walk* walk, u64 room) except -1 nogil:
        """Takes up to `room` bases. Returns whether the walk goes on after them."""
        cdef u64 size = min(room, self.left - walk.taken), back = 0 if self.ahead else size
        cdef u64 letter = self.done + walk.taken if self.ahead else self.done - walk.taken - size
        walk.column.first += differences(
            self.segments, self.letters, &walk.side, walk.offset - back, self.at + letter, size, self.most
        )
        walk.taken, walk.offset = walk.taken + size, walk.offset + size - 2 * back
        if walk.taken == self.left:
            self.arrive(&walk.side, walk.offset, walk.column.first)
        return walk.taken < self.left and walk.column.first <= self.most

    cdef inline int align_on(self, Walk* walk, u64 room) except -1 nogil:
        cdef const u8* planes = self.planes.data + 4 * self.ahead * self.plane_bytes
        cdef u64 i, size, clean, low, high, last = self.left + self.width
        cdef u64 origin = MARGIN - self.width + (self.done if self.ahead else self.length - self.done)
        cdef i64 way = 1 if self.ahead else -1
        cdef Column column = walk.column
        cdef u64[4] allowed
        cdef Bases bases
        while room:
            size = min(room, <u64>STRIDE, last - walk.taken)
            bases = bases_of(self.segments, &walk.side, walk.offset - (0 if self.ahead else size), size)
            if not self.ahead:
                bases.low, bases.high = reverse_bits(bases.low) >> 64 - size, reverse_bits(bases.high) >> 64 - size
                bases.other = reverse_bits(bases.other) >> 64 - size if bases.other else 0
            clean, low, high = lowest_bit(bases.other | <u64>1 << size), bases.low, bases.high << 1
            for i in range(4):
                allowed[i] = bits_from(planes + i * self.plane_bytes, origin + walk.taken)
            if walk.taken + clean + self.width < self.left:
                for i in range(clean):
                    slide(&column, allowed[low & 1 | high & 2] >> i)
                    low, high = low >> 1, high >> 1
            else:
                for i in range(clean):
                    slide(&column, allowed[low & 1 | high & 2] >> i)
                    low, high = low >> 1, high >> 1
                    if last - (walk.taken + i + 1) <= 2 * self.width:
                        self.arrive(&walk.side, walk.offset + way * (i + 1), cell(&column, last - (walk.taken + i + 1)))
            walk.taken, walk.offset, room = walk.taken + clean, walk.offset + way * clean, room - clean
            self.steps += 1
            if clean < size or walk.taken == last or not is_within(&column, 2 * self.width, self.most):
                return False
        walk.column = column
        return True

    cdef inline int arrive(self, const Side* side, u64 offset, i64 cost) except -1 nogil:
        if cost > self.most:
            return 0
        self.best = min(self.best, cost)
        if self.ahead:
            return push64(self.ends, (side.first + offset - 1) << COST_BITS | cost)
        self.most = cost - 1
        return 0

    cdef int add(self, const Walk* walk) except -1 nogil:
        """Keeps those with the fewest bases last. Returns False if there is no room."""
        cdef u64 i, place = self.count
        cdef Walk* other
        while place and self.walks[place - 1].taken <= walk.taken:
            place -= 1
            other = &self.walks[place]
            if other.taken == walk.taken and other.side.number == walk.side.number and other.offset == walk.offset:
                other.column = least_of(other.column, walk.column, 2 * self.width)
                return True
        if self.count == WALKS:
            return False
        for i in range(self.count, place, -1):
            self.walks[i] = self.walks[i - 1]
        self.walks[place] = walk[0]
        self.count += 1
        return True
