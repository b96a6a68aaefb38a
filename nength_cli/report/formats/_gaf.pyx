"""The reports that trace walks: GAF, coverage, and the segments that Bandage colours.

    read7  150  0  150  +  >a>b<d  310  42  192  149  150  255  NM:i:1  cg:Z:20=1X129=  cs:Z::20*ag:129
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._names cimport prefetch_name
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossings, segment_of, span_of, start_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, ones, prefetch, u8, u64, unpack
from nength_cli.native.text cimport put, put_byte, put_number
from nength_cli.report.formats._coverage cimport Depth
from nength_cli.report._report cimport Report, rank_of, segment_near
from nength_cli.report.gaf cimport cs_letter, put_counts, put_query_columns, put_side, put_touched
from nength_cli.align._letters cimport matches
from nength_cli.search._receiver cimport Match
from nength_cli.align._traceback cimport Frame, Traceback
from nength_cli.align.hamming cimport label_of


cdef inline void prefetch_lines(const void* start, i64 stride, int back, int ahead) noexcept nogil:
    cdef int line
    for line in range(-back, ahead + 1):
        prefetch(<u8*>start + stride * line)


cdef class WalkReport(Report):
    cdef Traceback traceback
    cdef Buffer out

    def __init__(self, view, output, Traceback traceback):
        super().__init__(view, output)
        self.traceback, self.out = traceback, self.output.text
        self.lead //= 3

    cdef void look_ahead(self, const Match* near, const Match* far, const u64* ends) noexcept nogil:
        """Neighbours in a graph are mostly neighbours in its file: earlier ones on +, and later ones on -."""
        cdef u64 segment = segment_near(self.segments, far, ends), vertex, first
        cdef const Crossings* table = &self.segments.crossings
        cdef i64 stride
        if segment < self.segments.count:
            prefetch_lines(self.segments.starts + (segment * self.segments.start_bits >> 3), 64, 1, 1)
            prefetch_lines(table.starts + (2 * segment * table.start_bits >> 3), 64, 1, 1)
            prefetch_name(self.segments.names, segment, False)
        if segment_near(self.segments, near, ends) < self.segments.count:
            vertex = ends[near.first] >> COST_BITS
            segment = min(segment_of(self.segments, vertex >> 1), self.segments.count - 1)
            stride = 128 * (vertex >= start_of(self.segments, segment) + start_of(self.segments, segment + 1)) - 64
            if self.segments.bases:
                prefetch_lines(self.segments.bases + (vertex >> 6), stride, 1, 3)
            prefetch_name(self.segments.names, segment, True)
            first = unpack(table.starts, 2 * segment, table.start_bits) * (table.tail_bits + table.entry_bits)
            prefetch_lines(table.rows + (first >> 3), stride, 1, 2)


cdef class Touched(WalkReport):
    """The segments that any walk of a match touches."""

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef u64 i, cost = terminals[0] & ones(COST_BITS), budget = cost if self.output.best else match.budget
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            self.traceback.begin(terminals[i] >> COST_BITS, match.stop - match.start, budget)
            while self.traceback.next_walk():
                pass
        return put_touched(self.output, self.segments, self.traceback.touched, cost)


cdef class Covering(WalkReport):
    cdef Depth depth

    def __init__(self, view, output, traceback, Depth depth):
        super().__init__(view, output, traceback)
        self.depth = depth

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef const Frame* frame
        cdef u64 i, j
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            self.traceback.begin(terminals[i] >> COST_BITS, match.stop - match.start, terminals[i] & ones(COST_BITS))
            if not self.traceback.next_walk():
                return damaged()
            for j in range(self.traceback.depth):
                frame = self.traceback.frames + j
                self.depth.add_bases(frame.side.number, frame.stop - frame.entry)
                if j + 1 < self.traceback.depth:
                    self.depth.add_crossing(frame.next_crossing - 1)
        return self.depth.hand_over(self.output, terminals[0] & ones(COST_BITS))


cdef class Gaf(WalkReport):
    cdef bint all_walks
    cdef bytes lower_case
    cdef const u8* letters

    def __init__(self, view, output, traceback, bint all_walks, str letters):
        super().__init__(view, output, traceback)
        self.all_walks, self.lower_case = all_walks, letters.encode("latin-1", "replace").lower().ljust(1 << 16)
        self.letters = self.lower_case

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        """Once --max-hits has refused a walk, only those with fewer mismatches are looked for."""
        cdef u64 i, j, cost, budget, wanted = match.budget + 1
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            if terminals[i] & ones(COST_BITS) >= wanted:
                continue
            budget = wanted - 1 if self.all_walks and not self.output.best else terminals[i] & ones(COST_BITS)
            self.traceback.begin(terminals[i] >> COST_BITS, match.stop - match.start, budget)
            if not self.traceback.next_walk():
                return damaged()
            while True:
                cost = 0
                for j in range(self.traceback.depth):
                    cost += self.traceback.frames[j].cost
                if self.output.open_row(rank_of(self.segments, self.traceback.frames[0].side.number >> 1), cost):
                    self.put_row(batch, match, cost)
                    self.output.close_row()
                elif cost:
                    self.traceback.tighten(budget + 1 - cost)
                    budget, wanted = cost - 1, cost
                else:
                    return 0
                if not (self.all_walks and self.traceback.next_walk()):
                    break
        return 0

    cdef int put_row(self, Batch batch, const Match* match, u64 cost) except -1 nogil:
        cdef const Frame* first = self.traceback.frames + self.traceback.depth - 1
        cdef const Frame* frame = first
        cdef u64 length = match.stop - match.start, total = first.side.length, i, low, high
        put_query_columns(self.out, batch, match)
        put_side(self.out, self.segments, first.side.number)
        while frame != self.traceback.frames:
            frame -= 1
            if self.segments.via_count:
                span_of(self.segments.via_starts, frame.next_crossing - 1, self.segments.via_count, &low, &high)
                for i in range(low, high):
                    put_side(self.out, self.segments, self.segments.via[i])
            put_side(self.out, self.segments, frame.side.number)
            total += frame.side.length - frame.entry
        put_counts(self.out, total, first.entry, length, length - cost, cost)
        if cost:
            self.put_alignment(False)
            put(self.out, b"\tcs:Z:")
            self.put_alignment(True)
        else:
            put_number(self.out, length)
            put(self.out, b"=\tcs:Z::")
            put_number(self.out, length)
        return put_byte(self.out, 10)

    cdef int put_alignment(self, bint cs) except -1 nogil:
        cdef const Frame* frame = self.traceback.frames + self.traceback.depth
        cdef u64 offset, label, run = 0, at = self.traceback.at
        cdef bint same, in_same = True
        while frame != self.traceback.frames:
            frame -= 1
            for offset in range(frame.entry, frame.stop):
                label = label_of(self.segments, &frame.side, offset)
                same = matches(self.traceback.letters, at, label)
                if same != in_same:
                    self.put_run(run, in_same, cs)
                    run, in_same = 0, same
                if cs and not same:
                    put_byte(self.out, 42)
                    put_byte(self.out, self.letters[label])
                    put_byte(self.out, cs_letter(self.traceback.letters, at))
                run, at = run + 1, at + 1
        return self.put_run(run, in_same, cs)

    cdef int put_run(self, u64 run, bint same, bint cs) except -1 nogil:
        if run and cs and same:
            put_byte(self.out, 58)
            put_number(self.out, run)
        elif run and not cs:
            put_number(self.out, run)
            put_byte(self.out, 61 if same else 88)
        return 0
