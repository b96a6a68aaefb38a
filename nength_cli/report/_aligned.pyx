"""GAF, coverage and Bandage's segments for a match with edits: one best alignment for each terminal vertex.

The aligner goes back from the vertex, so the parents of its last front run from the start of the query to its end.
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Side, side_of, span_of
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport Buffer, append, push64
from nength_cli.native.machine cimport NONE, ones, u8, u64
from nength_cli.native.text cimport put, put_byte, put_number
from nength_cli.report.formats._coverage cimport Depth
from nength_cli.report._report cimport Report, rank_of
from nength_cli.report.gaf cimport cs_letter, put_counts, put_query_columns, put_side, put_touched
from nength_cli.align._wavefront cimport CROSSING, DELETION, INSERTION, MATCH, SUBSTITUTION, Wavefront, Front
from nength_cli.search._receiver cimport Match
from nength_cli.align.hamming cimport label_of


cdef class Aligned(Report):
    cdef Wavefront aligner
    cdef Buffer out, touched, cigar, cs
    cdef Depth depth
    cdef bint touching, covering
    cdef bytes lower_case
    cdef const u8* letters
    cdef u64 run, operation
    cdef u64[4] counts

    def __init__(self, view, output, Wavefront aligner, bint touching, Depth depth, str letters):
        super().__init__(view, output)
        self.aligner, self.touching, self.out = aligner, touching, self.output.text
        self.depth, self.covering = depth, depth is not None
        self.touched, self.cigar, self.cs = Buffer(), Buffer(), Buffer()
        self.lower_case = letters.encode("latin-1", "replace").lower().ljust(1 << 16)
        self.letters = self.lower_case

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef const Read* read = batch.reads + match.read
        cdef u64 i, cost, stop, length = match.stop - match.start
        cdef Side side
        self.touched.size = 0
        for i in range(count):
            cost = terminals[i] & ones(COST_BITS)
            side_of(self.segments, terminals[i] >> COST_BITS, &side)
            if not (
                self.touching or self.covering or self.output.open_row(rank_of(self.segments, side.number >> 1), cost)
            ):
                continue
            stop = (terminals[i] >> COST_BITS) - side.first + 1
            if <u64>self.aligner.back(&side, stop, read.at + match.start, length, length, cost) > cost:
                return damaged()
            if self.touching:
                self.put_walk(NULL)
            elif self.covering:
                self.cover()
            else:
                put_query_columns(self.out, batch, match)
                self.put_row(read.at + match.start, cost)
                self.output.close_row()
        if self.covering:
            return self.depth.hand_over(self.output, terminals[0] & ones(COST_BITS))
        return put_touched(self.output, self.segments, self.touched, terminals[0] & ones(COST_BITS))

    cdef int cover(self) except -1 nogil:
        cdef const Front* front = <Front*>self.aligner.fronts.data + self.aligner.found
        while front.parent != NONE:
            self.depth.add_bases(front.side.number, front.matched + (front.step in (MATCH, SUBSTITUTION, DELETION)))
            if front.step == CROSSING:
                self.depth.add_crossing(front.crossing)
            front = <Front*>self.aligner.fronts.data + front.parent
        return self.depth.add_bases(front.side.number, front.matched)

    cdef int put_walk(self, u64* total) except -1 nogil:
        cdef const Front* fronts = <Front*>self.aligner.fronts.data
        cdef const Front* front = fronts + self.aligner.found
        cdef u64 i, low, high, length = front.side.length
        self.put_step(front.side.number)
        while front.parent != NONE:
            if front.step == CROSSING:
                if self.segments.via_count:
                    span_of(self.segments.via_starts, front.crossing, self.segments.via_count, &low, &high)
                    for i in range(low, high):
                        self.put_step(self.segments.via[i])
                self.put_step(fronts[front.parent].side.number)
                length += fronts[front.parent].side.length - fronts[front.parent].floor
            front = fronts + front.parent
        if total:
            total[0] = length
        return 0

    cdef inline int put_step(self, u64 side) except -1 nogil:
        return push64(self.touched, side >> 1) if self.touching else put_side(self.out, self.segments, side)

    cdef int put_row(self, u64 at, u64 cost) except -1 nogil:
        cdef const Front* fronts = <Front*>self.aligner.fronts.data
        cdef const Front* front = fronts + self.aligner.found
        cdef u64 total, offset, start = front.floor + front.room
        self.put_walk(&total)
        self.cigar.size = self.cs.size = self.run = 0
        self.counts[MATCH] = self.counts[SUBSTITUTION] = self.counts[INSERTION] = self.counts[DELETION] = 0
        while True:
            self.add_operation(MATCH, front.matched)
            if front.parent == NONE:
                break
            if front.step <= DELETION:
                self.add_operation(front.step, 1)
                if front.step == SUBSTITUTION:
                    put_byte(self.cs, 42)
                if front.step == SUBSTITUTION or front.step == DELETION:
                    offset = front.floor + front.room + front.matched
                    put_byte(self.cs, self.letters[label_of(self.segments, &front.side, offset)])
                if front.step == SUBSTITUTION or front.step == INSERTION:
                    put_byte(self.cs, cs_letter(self.aligner.letters, at + front.left + front.matched))
            front = fronts + front.parent
        self.end_run()
        cdef u64 bases = self.counts[MATCH] + self.counts[SUBSTITUTION] + self.counts[DELETION]
        put_counts(self.out, total, start, bases, self.counts[MATCH], cost)
        append(self.out, self.cigar.data, self.cigar.size)
        put(self.out, b"\tcs:Z:")
        append(self.out, self.cs.data, self.cs.size)
        return put_byte(self.out, 10)

    cdef int add_operation(self, u64 operation, u64 count) except -1 nogil:
        if count and (operation != self.operation or not self.run):
            self.end_run()
            self.operation = operation
            if operation == INSERTION or operation == DELETION:
                put_byte(self.cs, 43 if operation == INSERTION else 45)
        self.run += count
        self.counts[operation] += count
        return 0

    cdef int end_run(self) except -1 nogil:
        cdef const char* codes = b"=XID"
        if self.run:
            put_number(self.cigar, self.run)
            put_byte(self.cigar, codes[self.operation])
            if self.operation == MATCH:
                put_byte(self.cs, 58)
                put_number(self.cs, self.run)
        self.run = 0
        return 0
