"""Finds the occurrences on paths of a match with edits, by each path's own sequence.

    vertices within the edits --> for each pass through one, the path spelled backwards from it --> its distance
                                                                   --> the ends that no neighbour on the path beats

Routes that agree as far back as the query can reach share one alignment.
"""

from libc.stdlib cimport qsort
from libc.string cimport memcmp, memcpy

from nength_cli.index._paths cimport (
    Block, Ruler, earlier_slots, field, measure, neighbour, path_of, placed, route_mask, route_number,
)
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport side_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.index.layout cimport BACKWARD, CLIP, FIRST, FLAGS, LAST, LINKED, START, TAKEN
from nength_cli.native._buffer cimport Buffer, append, extend, push64, resize
from nength_cli.native.machine cimport highest_bit, i64, lowest_bit, ones, u16, u32, u64
from nength_cli.align._letters cimport matches
from nength_cli.paths._occurrences cimport Occurrences, Trail, enter

cdef enum:
    FAR = 1 << 20
    KEPT = 8  # alignments


cdef struct Outcome:
    u32 cost
    u32 span  # the bases of the path that it takes


cdef struct Ending:
    u64 key  # path, strand, and the coordinate of the last base that is read
    Outcome outcome
    u64 vertex


cdef struct Shared:
    u64 seen
    u64 pattern
    Outcome outcome


cdef int by_key(const void* one, const void* other) noexcept nogil:
    cdef const Ending* first = <Ending*>one
    cdef const Ending* second = <Ending*>other
    if first.key != second.key:
        return 1 if first.key > second.key else -1
    if first.outcome.cost != second.outcome.cost:
        return <int>first.outcome.cost - <int>second.outcome.cost
    if first.outcome.span != second.outcome.span:
        return <int>first.outcome.span - <int>second.outcome.span
    return (first.vertex > second.vertex) - (first.vertex < second.vertex)


cdef class PathEdits(Occurrences):
    cdef Buffer endings, spelled, last_spelled, band
    cdef Outcome last_outcome
    cdef u64 length

    def __init__(self, paths, letters, wanted, with_starts):
        super().__init__(paths, letters, wanted, with_starts)
        self.endings, self.spelled, self.last_spelled, self.band = Buffer(), Buffer(), Buffer(), Buffer()

    cdef int find(self, const u64* ends, u64 count, u64 at, u64 length, u64 budget) except -1 nogil:
        """Takes every vertex within the edits, and not only the terminal ones."""
        cdef u64 i, kept = 0
        self.at, self.length, self.budget = at, length, budget
        self.endings.size = self.last_spelled.size = self.found.size = self.spans.size = self.vertices.size = 0
        for i in range(count if self.paths.count else 0):
            self.add_endings(ends[i] >> COST_BITS)
        cdef Ending* endings = <Ending*>self.endings.data
        qsort(endings, self.endings.size // sizeof(Ending), sizeof(Ending), by_key)
        for i in range(self.endings.size // sizeof(Ending)):
            if not kept or endings[i].key != endings[kept - 1].key:
                endings[kept] = endings[i]
                kept += 1
        self.found.size = 0
        for i in range(kept):
            if not (self.is_beaten(endings, kept, i, 1) or self.is_beaten(endings, kept, i, -1)):
                push64(self.found, i)
        count = self.found.size // 8
        for i in range(count):
            endings[i] = endings[(<u64*>self.found.data)[i]]
            endings[i].key = self.row_key(endings + i)
        qsort(endings, count, sizeof(Ending), by_key)
        for i in range(count):
            (<u64*>self.found.data)[i] = endings[i].key << COST_BITS | endings[i].outcome.cost
            push64(self.spans, endings[i].outcome.span)
            push64(self.vertices, endings[i].vertex)
        return 0

    cdef inline bint is_beaten(self, const Ending* endings, u64 count, u64 i, i64 way) noexcept nogil:
        cdef u64 bits = self.paths.coordinate_bits, j = i + way, wanted = endings[i].key + way
        cdef u64 period = self.paths.facts[endings[i].key >> bits + 1].period, place = endings[i].key & ones(bits)
        if period and place == (period - 1 if way > 0 else 0):
            wanted, j = wanted - way * period, i
            while j - way < count and endings[j - way].key >> bits == endings[i].key >> bits:
                j -= way
        return (
            j < count and endings[j].key == wanted and wanted >> bits == endings[i].key >> bits
            and endings[j].outcome.cost < endings[i].outcome.cost
        )

    cdef inline u64 row_key(self, const Ending* ending) noexcept nogil:
        cdef u64 bits = self.paths.coordinate_bits, path = ending.key >> bits + 1, reverse = ending.key >> bits & 1
        cdef i64 period = self.paths.facts[path].period & ones(48)
        cdef i64 start = (ending.key & ones(bits)) - (0 if reverse else ending.outcome.span - 1)
        start = (start % period + period) % period if period else max(start, 0)
        return (path << bits | start & ones(bits)) << 1 | reverse

    cdef int add_endings(self, u64 vertex) except -1 nogil:
        cdef Trail first
        side_of(self.segments, vertex, &first.side)
        cdef u64 slot = placed(self.paths, first.side.number), i, j, mask, seen, path, place, known = 0
        cdef bint backward = slot & 1, turned, reverse
        cdef Block* block = &self.block
        cdef Ruler ruler = Ruler(0, 0)
        cdef Shared[KEPT] shared
        cdef Outcome outcome
        first.bit, first.stop, first.moved = slot >> 1 & 63, vertex - first.side.first + 1, False
        if block.number != slot >> 7:
            self.paths.open(slot >> 7, block)
        for i in range(block.count):
            mask = route_mask(block, route_number(block, i))
            if not (mask >> first.bit & 1 and self.wanted[path_of(self.paths, block, i)]):
                continue
            turned = field(block, i, FLAGS) & BACKWARD
            reverse = turned != backward
            for j in range(known):
                if mask & shared[j].seen == shared[j].pattern and not field(block, i, CLIP):
                    outcome = shared[j].outcome
                    break
            else:
                seen = self.spell(i, reverse, first)
                self.align()
                outcome = self.last_outcome
                if seen != <u64>-1 and known < KEPT and not field(block, i, CLIP):
                    shared[known] = Shared(seen, mask & seen, outcome)
                    known += 1
            if outcome.cost <= self.budget:
                measure(self.paths, block.number, mask & earlier_slots(first.bit, turned), &ruler)
                place = field(block, i, START) + ruler.bases
                place += first.side.length - first.stop if reverse else first.stop - 1
                path = path_of(self.paths, block, i)
                place = place % self.paths.facts[path].period if self.paths.facts[path].period else place
                if place >> self.paths.coordinate_bits:
                    return damaged()
                (<Ending*>extend(self.endings, sizeof(Ending)))[0] = Ending(
                    (path << 1 | reverse) << self.paths.coordinate_bits | place, outcome, vertex
                )
        return 0

    cdef u64 spell(self, u64 i, bint reverse, Trail trail) except? 0 nogil:
        """The path's letters backwards from a vertex. Returns the slots that decided them, or -1 if more did."""
        cdef const Block* block = &self.block
        cdef u64 flags, mask, rest, entry, clip, idle = 0, wanted = self.length + self.budget, start = trail.bit
        cdef bint backward, linked, opening, left_pass = False
        self.spelled.size = 0
        while idle <= 8 * self.paths.size:
            flags, mask, clip = field(block, i, FLAGS), route_mask(block, route_number(block, i)), field(block, i, CLIP)
            backward = flags & BACKWARD != reverse
            rest, entry, linked = mask & earlier_slots(trail.bit, backward), self.paths.usual_overlap, True
            opening = mask and trail.bit == (highest_bit(mask) if flags & BACKWARD else lowest_bit(mask))
            if opening and reverse and trail.stop + clip > trail.side.length:
                break
            if not rest and wanted > trail.stop:
                left_pass, linked, entry = True, flags & LINKED, field(block, i, TAKEN)
                i = neighbour(self.paths, block, i, reverse, &self.other)
                block = &self.other
                if reverse:
                    linked = field(block, i, FLAGS) & LINKED and (field(block, i, FLAGS) & FIRST or not flags & LAST)
                    entry = field(block, i, TAKEN)
            if wanted <= trail.stop:
                entry = trail.stop - wanted
            elif linked and trail.moved:
                entry = min(entry, trail.stop)
            elif not linked or entry >= trail.stop:  # inside an overlap, the step before has a vertex of its own
                entry, linked = 0, False
            if opening and not reverse and entry < clip:
                entry, linked = min(clip, trail.stop), False
            idle = idle + 1 if entry == trail.stop else 0
            wanted -= trail.stop - entry
            if not self.put_labels(&trail, entry) or not wanted or not linked:
                if left_pass or not rest:
                    break
                rest = lowest_bit(rest) if backward else highest_bit(rest)
                return earlier_slots(start, backward) & ~earlier_slots(rest, backward)
            if not rest:
                rest, backward = route_mask(block, route_number(block, i)), field(block, i, FLAGS) & BACKWARD != reverse
                if not rest:
                    damaged()
            enter(self.paths, block.number, lowest_bit(rest) if backward else highest_bit(rest), backward, &trail)
        return <u64>-1

    cdef int put_labels(self, const Trail* trail, u64 entry) except -1 nogil:
        """Returns False if it stopped at an ambiguity code."""
        cdef u64 span, stop = trail.stop
        cdef u16 label
        cdef Bases bases
        if self.segments.residues and trail.side.number & 1:
            return False
        while stop > entry:
            span = 1 if self.segments.residues else min(<u64>SPAN, stop - entry)
            stop -= span
            if self.segments.residues:
                append(self.spelled, self.segments.residues + trail.side.first + stop, 2)
                continue
            bases = bases_of(self.segments, &trail.side, stop, span)
            while span:
                span -= 1
                if bases.other >> span & 1:
                    return False
                label = (bases.low >> span & 1) | (bases.high >> span & 1) << 1
                append(self.spelled, &label, 2)
        return True

    cdef int align(self) except -1 nogil:
        """The query backwards against what has been spelled, in a band. A tie goes to the span nearest its length."""
        cdef const u16* text = <u16*>self.spelled.data
        cdef i64 i, j, size = self.spelled.size // 2, length = self.length, budget = self.budget
        cdef i64 first_free = self.letters.after, last_free = length - self.letters.before
        cdef u32 cost, least
        cdef bint free
        if size and self.spelled.size == self.last_spelled.size and not memcmp(text, self.last_spelled.data, 2 * size):
            return 0
        cdef u32* band = <u32*>resize(self.band, 4 * (2 * budget + 3)) + budget + 1  # by bases less letters
        for j in range(-budget - 1, budget + 2):
            band[j] = j if 0 <= j <= min(budget, size) and (j == 0 or not first_free) else FAR
        for i in range(1, length + 1):
            free, least = first_free < i <= last_free, FAR
            for j in range(-budget, budget + 1):
                cost = FAR
                if 0 < i + j <= size:
                    cost = band[j] + (
                        0 if matches(self.letters, self.at + length - i, text[i + j - 1]) else 1 if free else FAR
                    )
                    cost = min(cost, band[j - 1] + 1) if first_free <= i <= last_free else cost
                if free and 0 <= i + j <= size:
                    cost = min(cost, band[j + 1] + 1)
                band[j] = min(cost, <u32>FAR)
                least = min(least, cost)
            if least > budget:
                break
        self.last_outcome = Outcome(FAR, 0)
        for i in range(2 * budget + 1):
            j = i + 1 >> 1 if i & 1 else -(i >> 1)
            if length + j > 0 and band[j] < self.last_outcome.cost:
                self.last_outcome = Outcome(band[j], length + j)
        memcpy(resize(self.last_spelled, self.spelled.size), text, self.spelled.size)
        return 0
