"""Finds the occurrences on paths of a match with edits, by each path's own sequence.

    path          ...ACGGTCATTGCAGGTCA...        The vertices within the edits give each path some runs of ends. A
    edits                     3 2 2 1 2 3        run is spelled and aligned once, and paths that spell the same share
    kept                        x   x            that. Kept ends with one start are one copy, and so one occurrence.
    start            ^----------'---'
"""

from libc.stdlib cimport qsort
from libc.string cimport memcmp, memcpy

from nength_cli.align._linear cimport Linear, Outcome
from nength_cli.align.myers cimport FAR
from nength_cli.index._paths cimport (
    Block, Ruler, earlier_slots, field, measure, neighbour, path_of, placed, route_mask, route_number,
)
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Side, side_of
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.index.layout cimport BACKWARD, CLIP, FIRST, FLAGS, LAST, LINKED, START, TAKEN
from nength_cli.native._buffer cimport Buffer, append, check_signals, extend, push64
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.machine cimport highest_bit, i64, load64, lowest_bit, ones, u8, u32, u64
from nength_cli.paths._occurrences cimport MISMATCH_BITS, Detail, Occurrences, Trail, enter
from nength_cli.search._minima cimport Minima

cdef enum:
    MOST_SHARED = 1 << 24  # bytes of texts and their outcomes


cdef struct Ending:
    u64 key  # path, strand, and its last base's distance along the strand; in the end, as in `found`
    u64 rank  # among those of one key
    Outcome outcome
    u32 end  # which of the graph's
    u32 place  # of its pass in the block


cdef struct Text:  # that has been aligned. Its outcomes follow, and then its letters.
    u64 size
    u64 count


cdef int in_order(const void* one, const void* other) noexcept nogil:
    cdef const Ending* first = <Ending*>one
    cdef const Ending* second = <Ending*>other
    if first.key != second.key:
        return 1 if first.key > second.key else -1
    return (first.rank > second.rank) - (first.rank < second.rank)


cdef class PathEdits(Occurrences):
    cdef Linear linear
    cdef Minima minima
    cdef Memo text_at
    cdef Buffer endings, spelled, trial, texts
    cdef const u64* ends
    cdef u64 length

    def __init__(self, paths, letters, wanted, Minima minima):
        """With `minima` it finds carriers: not occurrences, but the terminal vertices at which each is named."""
        super().__init__(paths, letters, wanted, True)
        self.linear, self.minima, self.text_at, self.has_details = Linear(letters), minima, Memo(), True
        self.endings, self.spelled, self.trial, self.texts = [Buffer() for _ in range(4)]

    cdef int find(self, const u64* ends, u64 count, u64 at, u64 length, u64 budget) except -1 nogil:
        """Takes every vertex within the edits, and not only the terminal ones."""
        cdef u64 i, stop, kept = 0
        self.ends, self.length, self.budget = ends, length, budget
        self.endings.size = self.texts.size = self.found.size = self.details.size = 0
        wipe(self.text_at)
        for i in range(count if self.paths.count else 0):
            self.add_endings(i)
        cdef Ending* endings = <Ending*>self.endings.data
        cdef u64 total = self.endings.size // sizeof(Ending)
        if not total:
            return 0
        qsort(endings, total, sizeof(Ending), in_order)
        if total > 1 << 12:
            check_signals()
        self.linear.begin(at, length, budget)
        stop = total
        while stop:
            stop = self.align_run(endings, stop)
        for i in range(total):  # in an overlap two vertices are one base, and the nearer to the query stands for it
            if not kept or endings[i].key != endings[kept - 1].key:
                endings[kept] = endings[i]
                kept += 1
        for i in range(kept):
            if self.is_beaten(endings, kept, i, 1) or self.is_beaten(endings, kept, i, -1):
                endings[i].outcome.span = 0
        total = 0
        for i in range(kept):
            if endings[i].outcome.span:
                endings[total] = self.by_start(endings[i])
                total += 1
        qsort(endings, total, sizeof(Ending), in_order)
        if self.minima is not None:
            self.minima.keep(ends, count, self.scratch)
        return self.group(endings, total)

    cdef int add_endings(self, u64 end) except -1 nogil:
        """One for each pass through the vertex."""
        cdef Side side
        side_of(self.segments, self.ends[end] >> COST_BITS, &side)
        cdef u64 slot = placed(self.paths, side.number), bit = slot >> 1 & 63, bits = self.paths.coordinate_bits
        cdef u64 i, mask, path, place, period, offset = (self.ends[end] >> COST_BITS) - side.first
        cdef bint turned, reverse
        cdef Block* block = &self.block
        cdef Ruler ruler = Ruler(0, 0)
        if block.number != slot >> 7:
            self.paths.open(slot >> 7, block)
        for i in range(block.count):
            mask = route_mask(block, route_number(block, i))
            if not mask >> bit & 1:
                continue
            path, turned = path_of(self.paths, block, i), field(block, i, FLAGS) & BACKWARD
            if not self.wanted[path]:
                continue
            reverse, period = turned != slot & 1, self.paths.facts[path].period
            measure(self.paths, block.number, mask & earlier_slots(bit, turned), &ruler)
            place = field(block, i, START) + ruler.bases + (side.length - 1 - offset if reverse else offset)
            place = place % period if period else place
            if place >> bits:
                return damaged()
            (<Ending*>extend(self.endings, sizeof(Ending)))[0] = Ending(
                (path << 1 | reverse) << bits | (ones(bits) - place if reverse else place),
                (self.ends[end] & ANY_COST) << 32 | end, Outcome(FAR, 0), end, i,
            )
        return 0

    cdef i64 align_run(self, Ending* endings, u64 stop) except -1 nogil:
        """Those before `stop` that are next to each other on one path. Returns the first that it has dealt with."""
        cdef u64 i, first = stop - 1, last = endings[stop - 1].key, bits = self.paths.coordinate_bits
        while first and endings[first - 1].key + 1 >= max(endings[first].key, (last & ~ones(bits)) + 1):
            first -= 1
        cdef u64 count = last - endings[first].key + 1, wanted = count - 1 + self.length + self.budget
        self.spelled.size = 0
        for i in range(stop, first, -1):  # of two vertices in an overlap, only one may lead back along the path
            if endings[i - 1].key != last or self.spelled.size == wanted:
                break
            self.spell(endings + i - 1, wanted, self.trial)
            if self.trial.size > self.spelled.size:
                self.spelled.size = 0
                append(self.spelled, self.trial.data, self.trial.size)
        count = min(count, self.spelled.size)  # the path may break within the run
        cdef const Outcome* outcomes = self.outcomes_of(count) if count else NULL
        while stop > first and last - endings[stop - 1].key < max(count, 1):
            stop -= 1
            if count:
                endings[stop].outcome = outcomes[count - 1 - (last - endings[stop].key)]
        return stop

    cdef const Outcome* outcomes_of(self, u64 count) except NULL nogil:
        """For the last `count` letters of what has been spelled."""
        cdef u64 i, digest = count, size = self.spelled.size, outcome_bytes = count * sizeof(Outcome)
        cdef u8* letters = self.spelled.data
        for i in range(size // 2):
            letters[i], letters[size - 1 - i] = letters[size - 1 - i], letters[i]
        for i in range(size // 8):
            digest = (digest + load64(letters + 8 * i)) * <u64>0x9E3779B97F4A7C15ULL
            digest ^= digest >> 32
        if self.texts.size > MOST_SHARED:
            self.texts.size = 0
            wipe(self.text_at)
        cdef u64* at = note(self.text_at, digest, size, self.texts.size)
        cdef Text* text = <Text*>(self.texts.data + at[0])
        if at[0] == self.texts.size or text.count != count or memcmp(<u8*>(text + 1) + outcome_bytes, letters, size):
            self.linear.align(letters, size, count)
            at[0] = self.texts.size
            text = <Text*>extend(self.texts, sizeof(Text) + outcome_bytes + (size + 7) // 8 * 8)
            text[0] = Text(size, count)
            memcpy(text + 1, self.linear.outcomes.data, outcome_bytes)
            memcpy(<u8*>(text + 1) + outcome_bytes, letters, size)
        return <Outcome*>(text + 1)

    cdef inline bint is_beaten(self, const Ending* endings, u64 count, u64 i, i64 way) noexcept nogil:
        """By the next along the path or the one before, which on a circular path may be at its other end."""
        cdef u64 bits = self.paths.coordinate_bits, j = i + way, wanted = endings[i].key + way
        cdef u64 period = self.paths.facts[endings[i].key >> (bits + 1)].period
        cdef bint reverse = endings[i].key >> bits & 1
        if period and self.coordinate(endings + i) == (period - 1 if (way > 0) != reverse else 0):
            wanted, j = wanted - way * period, i
            while j - way < count and endings[j - way].key >> bits == endings[i].key >> bits:
                j -= way
        return (
            j < count and endings[j].key == wanted and wanted >> bits == endings[i].key >> bits
            and endings[j].outcome.cost < endings[i].outcome.cost
        )

    cdef inline u64 coordinate(self, const Ending* ending) noexcept nogil:
        cdef u64 bits = self.paths.coordinate_bits
        return (~ending.key if ending.key >> bits & 1 else ending.key) & ones(bits)

    cdef inline u64 row_key(self, u64 strand, i64 coordinate) noexcept nogil:
        """Takes path << 1 | whether on minus."""
        cdef i64 period = self.paths.facts[strand >> 1].period & ones(48)
        cdef u64 bits = self.paths.coordinate_bits
        coordinate = (coordinate % period + period) % period if period else max(coordinate, 0)
        return ((strand >> 1) << bits | (coordinate & ones(bits))) << 1 | (strand & 1)

    cdef inline Ending by_start(self, Ending ending) noexcept nogil:
        """Keyed by its first base, and ranked by edits, then by the length closest to the query's, then the shorter."""
        cdef u64 strand = ending.key >> self.paths.coordinate_bits
        cdef i64 span = ending.outcome.span, excess = span - <i64>self.length
        ending.key = self.row_key(strand, self.coordinate(&ending) + (span - 1 if strand & 1 else 1 - span))
        ending.rank = <u64>ending.outcome.cost << 32 | (2 * excess if excess > 0 else max(-2 * excess - 1, 0))
        return ending

    cdef int group(self, Ending* endings, u64 total) except -1 nogil:
        """Of each start's endings the first is the occurrence. It is named as a carrier at each of them that is a
        terminal vertex, or if none is, at the one that it leads down to."""
        cdef const u32* better = <u32*>self.minima.better.data if self.minima is not None else NULL
        cdef u64 i, bits = self.paths.coordinate_bits, first = 0, stop = 0, kept = 0, named
        cdef Ending best
        while stop < total:
            first, named, best = stop, kept, endings[stop]
            while stop < total and endings[stop].key == best.key:
                stop += 1
            for i in range(first, stop if better else first):
                if better[endings[i].end] == endings[i].end:
                    endings[kept] = endings[i]
                    kept += 1
            if kept == named:
                while better and better[best.end] != best.end:
                    best.end = better[best.end]
                if best.key & 1:  # a row starts at its lowest coordinate
                    best.key = self.row_key(
                        (best.key >> (bits + 1)) << 1 | 1, <i64>(best.key >> 1 & ones(bits)) + 1 - best.outcome.span
                    )
                best.rank = <u64>best.outcome.cost << 32 | best.outcome.span
                endings[kept] = best
                kept += 1
        qsort(endings, kept, sizeof(Ending), in_order)
        for i in range(kept):
            push64(self.found, endings[i].key << MISMATCH_BITS)
            (<Detail*>extend(self.details, sizeof(Detail)))[0] = Detail(
                self.ends[endings[i].end] >> COST_BITS, endings[i].outcome.cost, endings[i].outcome.span
            )
        return 0

    cdef int spell(self, const Ending* ending, u64 wanted, Buffer out) except -1 nogil:
        """The path's labels backwards from the ending, until it has enough or the path breaks."""
        cdef const Block* block = &self.block
        cdef u64 flags, mask, rest, entry, clip, idle = 0, i = ending.place, vertex = self.ends[ending.end] >> COST_BITS
        cdef bint backward, linked, opening, reverse = ending.key >> self.paths.coordinate_bits & 1
        cdef Trail trail
        side_of(self.segments, vertex, &trail.side)
        cdef u64 slot = placed(self.paths, trail.side.number)
        trail.bit, trail.stop, trail.moved, out.size = slot >> 1 & 63, vertex - trail.side.first + 1, False, 0
        if block.number != slot >> 7:
            self.paths.open(slot >> 7, &self.block)
        while idle <= 8 * self.paths.size:
            flags, mask, clip = field(block, i, FLAGS), route_mask(block, route_number(block, i)), field(block, i, CLIP)
            backward = flags & BACKWARD != reverse
            rest, entry, linked = mask & earlier_slots(trail.bit, backward), self.paths.usual_overlap, True
            opening = mask and trail.bit == (highest_bit(mask) if flags & BACKWARD else lowest_bit(mask))
            if opening and reverse and trail.stop + clip > trail.side.length:
                break
            if not rest and wanted > trail.stop:
                linked, entry = flags & LINKED, field(block, i, TAKEN)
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
            if not self.put_labels(&trail, entry, out) or not wanted or not linked:
                break
            if not rest:
                rest, backward = route_mask(block, route_number(block, i)), field(block, i, FLAGS) & BACKWARD != reverse
                if not rest:
                    damaged()
            enter(self.paths, block.number, lowest_bit(rest) if backward else highest_bit(rest), backward, &trail)
        return 0

    cdef int put_labels(self, const Trail* trail, u64 entry, Buffer out) except -1 nogil:
        """Returns False if it stopped at an ambiguity code."""
        cdef u64 i, span, clean, stop = trail.stop
        cdef u8* labels
        cdef Bases bases
        if self.segments.residues:
            if trail.side.number & 1:
                return False
            for i in range(stop, entry, -1):
                if self.segments.residues[trail.side.first + i - 1] >= min(self.linear.labels, 256):
                    return damaged()
                extend(out, 1)[0] = self.segments.residues[trail.side.first + i - 1]
            return True
        while stop > entry:
            span = min(<u64>SPAN, stop - entry)
            stop -= span
            bases = bases_of(self.segments, &trail.side, stop, span)
            clean = span - 1 - highest_bit(bases.other & ones(span)) if bases.other & ones(span) else span
            labels = extend(out, clean)
            for i in range(clean):
                labels[i] = (bases.low >> (span - 1 - i) & 1) | (bases.high >> (span - 1 - i) & 1) << 1
            if clean < span:
                return False
        return True
