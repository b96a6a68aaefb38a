"""Covers the graph with paths, and writes what they spell as strings, end to end.

    a --> b --> d          cover    a b d | d' b' a'         Each side goes on to its nearest free neighbour.
     `--> c ---^           left     c, c'                    A string shorter than a key is left out.

A string ends at an ambiguity code, and at `longest` letters, which bounds the cost of sorting any repeat.
"""

cimport cython

from nength_cli.index._segments cimport Crossing, Segments, Side, crossing_at, crossings_into, side_numbered
from nength_cli.index.bases cimport SPAN, Bases, as_key, bases_of, spot_of
from nength_cli.index.layout cimport SAMPLE_GAP, SHORT_STRINGS
from nength_cli.native._buffer cimport Buffer, address, check_signals, extend, resize
from nength_cli.native.machine cimport NONE, lowest_bit, ones, u8, u32, u64


@cython.final
cdef class Cover:
    def __init__(self, sections, description, Segments segments, u64 longest):
        self.held, self.segments, self.depth, self.longest = sections, segments, description.jump_depth, longest
        cdef bint symmetric = not len(sections["departure_starts"])
        self.unit_memory, self.piece_memory, self.index_memory = Buffer(), Buffer(), Buffer()
        self.before_memory = Buffer()
        cdef Buffer after_memory = Buffer(), laid_memory = Buffer()
        cdef u64 number, sides = 2 * segments.count, piece = 0
        cdef u32* after = <u32*>resize(after_memory, 4 * sides)
        cdef u64* laid = <u64*>laid_memory.zeroed(sides // 8 + 8)
        self.before = <u32*>resize(self.before_memory, 4 * sides)
        self.units = <Unit*>self.unit_memory.zeroed(sizeof(Unit) * (segments.vertices // 32 + 4)) + 1
        cdef bint cycles
        with nogil:
            self.choose(after, symmetric)
            for cycles in range(2):
                for number in range(sides):
                    if not laid[number >> 6] >> (number & 63) & 1 and (cycles or self.before[number] == NONE):
                        self.lay_chain(number, after, laid)
        self.units[self.size >> 5].starts |= <u32>1 << (self.size & 31)
        (<Piece*>extend(self.piece_memory, sizeof(Piece)))[0] = Piece(self.size, 0)
        cdef u32* index = <u32*>resize(self.index_memory, 4 * ((self.size >> INDEX_BITS) + 1))
        for number in range(self.size + ones(INDEX_BITS) >> INDEX_BITS):
            while (<Piece*>self.piece_memory.data)[piece + 1].place <= number << INDEX_BITS:
                piece += 1
            index[number] = piece

    cdef int choose(self, u32* after, bint symmetric) except -1 nogil:
        cdef u64 tail, head, best, i, low, high, distance, least, sides = 2 * self.segments.count
        cdef Crossing crossing
        for tail in range(sides):
            after[tail] = self.before[tail] = NONE
        for tail in range(sides):
            best, least = NONE, <u64>-1
            crossings_into(&self.segments.departures, tail ^ 1, &low, &high)
            for i in range(low, high if after[tail] == NONE else low):
                crossing = crossing_at(&self.segments.departures, i)
                head = crossing.tail >> 1 ^ 1
                distance = max(head, tail) - min(head, tail)
                if not crossing.entry and self.before[head] == NONE and distance < least:
                    best, least = head, distance
            if best != NONE:
                after[tail], self.before[best] = best, tail
                if symmetric:
                    after[best ^ 1], self.before[tail ^ 1] = tail ^ 1, best ^ 1
        return 0

    cdef int lay_chain(self, u64 number, const u32* after, u64* laid) except -1 nogil:
        cdef Side side
        cdef Bases bases
        cdef u64 offset, stop, limit, span, run
        self.before[number] = NONE
        while number != NONE and not laid[number >> 6] >> (number & 63) & 1:
            laid[number >> 6] |= <u64>1 << (number & 63)
            side_numbered(self.segments, number, &side)
            offset = 0
            while offset < side.length:
                stop, limit = offset, min(side.length, offset - offset % self.longest + self.longest)
                while stop < limit:
                    span = min(<u64>SPAN, limit - stop)
                    run = lowest_bit(bases_of(self.segments, &side, stop, span).other | <u64>1 << span)
                    stop += run
                    if run < span:
                        break
                if offset or stop == offset or self.size - self.string_start + stop > self.longest:
                    self.end_string()
                if offset == 0 and self.size == self.string_start:
                    self.before[number] = NONE
                if stop > offset:
                    self.add_piece(&side, offset, stop - offset)
                else:
                    span = min(<u64>SPAN, side.length - stop)
                    bases = bases_of(self.segments, &side, stop, span)
                    stop += lowest_bit(~bases.other | <u64>1 << span)
                offset = stop
            number = after[number]
        self.end_string()
        return 0

    cdef int add_piece(self, const Side* side, u64 offset, u64 count) except -1 nogil:
        cdef u64 place = self.size, span, sample = self.size + (count - 1) % SAMPLE_GAP
        cdef Bases bases
        (<Piece*>extend(self.piece_memory, sizeof(Piece)))[0] = Piece(place, spot_of(side, offset))
        self.size += count
        if self.size >> 24 != place >> 24:
            check_signals()
        while sample < self.size:
            self.units[sample >> 5].sampled |= <u32>1 << (sample & 31)
            sample += SAMPLE_GAP
        while place < self.size:
            span = min(16 - (place & 15), self.size - place)
            bases = bases_of(self.segments, side, offset, span)
            self.units[place >> 5].letters |= as_key(bases.low, bases.high, span) << 2 * (place & 31)
            place, offset = place + span, offset + span
        return 0

    cdef void end_string(self) noexcept nogil:
        cdef Unit* unit = self.units + (self.string_start >> 5)
        cdef u64 at = self.string_start & 31
        if self.size - self.string_start >= self.depth:
            unit.starts |= <u32>1 << at
            self.first_letters[unit.letters >> 2 * at & 3] += 1
        else:
            unit[0] = Unit(unit.letters & ones(2 * at), unit.starts, unit.sampled & ones(at))
            unit[1] = Unit(0, 0, 0)
            self.size, self.piece_memory.size = self.string_start, self.string_piece
        self.string_start, self.string_piece = self.size, self.piece_memory.size

    def strings_by_first_letter(self):
        return list(self.first_letters)

    def flag_short_strings(self, flags_out):
        """The keys, padded with A, of the places that have fewer letters up to them than a key has."""
        cdef u8* flags = <u8*>address(flags_out, 1)
        cdef u64 unit, starts, place, length
        for unit in range(self.size + 31 >> 5):
            starts = self.units[unit].starts
            while starts:
                place, starts = 32 * unit + lowest_bit(starts), starts & starts - 1
                for length in range(1, self.depth if place < self.size else 1):
                    flags[string_to(self.units, place + length - 1, length) >> 64 - 2 * self.depth] |= SHORT_STRINGS

    def forget_strings(self):
        """Keeps only which side comes before which."""
        self.unit_memory = self.piece_memory = self.index_memory = None
        self.units, self.size = NULL, 0

    @property
    def bytes(self):
        return self.unit_memory.size + self.piece_memory.size + self.index_memory.size + self.before_memory.size
