"""The reports that trace walks: GAF, and the segments that Bandage colours.

    read7  150  0  150  +  >a>b<d  310  42  192  149  150  255  NM:i:1  cg:Z:20=1X129=  cs:Z::20*ag:129
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._names cimport prefetch_name, put_name_of
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Crossings, segment_of, span_of, start_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, ones, prefetch, u8, u64, unpack
from nength_cli.native.sorting cimport sort_unique
from nength_cli.native.text cimport put, put_byte, put_column, put_number, put_padded
from nength_cli.report._report cimport Report, rank_of, segment_near
from nength_cli.search._letters cimport matches
from nength_cli.search._receiver cimport Match
from nength_cli.search._tracer cimport Frame, Tracer
from nength_cli.search.spelling cimport label_of


cdef inline void prefetch_lines(const void* start, i64 stride, int back, int ahead) noexcept nogil:
    cdef int line
    for line in range(-back, ahead + 1):
        prefetch(<u8*>start + stride * line)


cdef class WalkReport(Report):
    cdef Tracer tracer
    cdef Buffer out
    cdef u64 mismatches

    def __init__(self, states, segments, output, Tracer tracer, u64 mismatches):
        super().__init__(states, segments, output)
        self.tracer, self.mismatches, self.out = tracer, mismatches, self.output.text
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
    """A line `rank name` for each segment that some walk of a match touches."""

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef u64 i
        self.tracer.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            self.tracer.begin(terminals[i] >> COST_BITS, match.stop - match.start, self.mismatches)
            while self.tracer.next_walk():
                pass
        cdef u64* touched = <u64*>self.tracer.touched.data
        for i in range(sort_unique(touched, self.tracer.touched.size // 8, 0)):
            if touched[i] >= self.segments.count:
                return damaged()
            self.output.open_row(rank_of(self.segments, touched[i]))
            put_number(self.out, rank_of(self.segments, touched[i]))
            put_byte(self.out, 9)
            put_name_of(self.out, self.segments.names, touched[i])
            put_byte(self.out, 10)
            self.output.close_row()
        return 0


cdef class Gaf(WalkReport):
    cdef bint all_walks
    cdef bytes lower_case
    cdef const u8* letters

    def __init__(self, states, segments, output, tracer, mismatches, bint all_walks, str letters):
        super().__init__(states, segments, output, tracer, mismatches)
        self.all_walks, self.lower_case = all_walks, letters.encode("latin-1", "replace").lower().ljust(1 << 16)
        self.letters = self.lower_case

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef u64 i, budget
        self.tracer.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            budget = self.mismatches if self.all_walks else terminals[i] & ones(COST_BITS)
            self.tracer.begin(terminals[i] >> COST_BITS, match.stop - match.start, budget)
            if not self.tracer.next_walk():
                return damaged()
            while True:
                if not self.output.open_row(rank_of(self.segments, self.tracer.frames[0].side.number >> 1)):
                    return 0
                self.put_row(batch, match)
                self.output.close_row()
                if not (self.all_walks and self.tracer.next_walk()):
                    break
        return 0

    cdef inline int put_side(self, u64 side) except -1 nogil:
        put_byte(self.out, 62 - 2 * (side & 1))
        return put_name_of(self.out, self.segments.names, side >> 1)

    cdef int put_row(self, Batch batch, const Match* match) except -1 nogil:
        cdef const Read* read = batch.reads + match.read
        cdef const Frame* first = self.tracer.frames + self.tracer.depth - 1
        cdef const Frame* frame = first
        cdef u64 length = match.stop - match.start, total = first.side.length, cost = first.cost, i, low, high
        put_padded(self.out, batch.names + read.name, read.name_size)
        put_column(self.out, read.length)
        put_column(self.out, match.start)
        put_column(self.out, match.stop)
        put(self.out, b"\t+\t")
        self.put_side(first.side.number)
        while frame != self.tracer.frames:
            frame -= 1
            if self.segments.via_count:
                span_of(self.segments.via_starts, frame.next_crossing - 1, self.segments.via_count, &low, &high)
                for i in range(low, high):
                    self.put_side(self.segments.via[i])
            self.put_side(frame.side.number)
            total += frame.side.length - frame.entry
            cost += frame.cost
        put_column(self.out, total)
        put_column(self.out, first.entry)
        put_column(self.out, first.entry + length)
        put_column(self.out, length - cost)
        put_column(self.out, length)
        put(self.out, b"\t255\tNM:i:")
        put_number(self.out, cost)
        put(self.out, b"\tcg:Z:")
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
        cdef const Frame* frame = self.tracer.frames + self.tracer.depth
        cdef u64 offset, label, run = 0, at = self.tracer.at
        cdef bint same, in_same = True
        cdef u8 letter
        while frame != self.tracer.frames:
            frame -= 1
            for offset in range(frame.entry, frame.stop):
                label = label_of(self.segments, &frame.side, offset)
                same, letter = matches(self.tracer.letters, at, label), self.tracer.letters.text[at] | 32
                if same != in_same:
                    self.put_run(run, in_same, cs)
                    run, in_same = 0, same
                if cs and not same:
                    put_byte(self.out, 42)
                    put_byte(self.out, self.letters[label])
                    put_byte(self.out, letter if 97 <= letter <= 122 else 110)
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
