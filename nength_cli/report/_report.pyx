"""What every report shares: from the rows that a match ends in to its terminal vertices.

    rows {spanner: 1, 9: 0}  ->  members {4: 1, 9: 1, 9: 0}  ->  sorted, with the fewest {4: 1, 9: 0}  ->  write

This class is also the report of `query`, which needs only their number.
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._names cimport prefetch_name
from nength_cli.index._segments cimport segment_hint
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport i64, ones, prefetch, u32, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.report._output cimport FIRST_SPAN, SPAN, Output, Record
from nength_cli.report._tally cimport Count
from nength_cli.search._receiver cimport Match

cdef enum:
    FEW = 1024  # segments, which stay in the cache


cdef class Floors:
    """For the shards of a folder: how far each read of a batch has matched in any so far."""

    def begin(self, Batch batch):
        self.longest = self.longest or Buffer()
        self.longest.zeroed(4 * batch.count)


cdef class Report(Receiver):
    def __init__(self, view, Output output):
        self.states, self.segments, self.minima = view
        self.output, self.terminals, self.chosen, self.indels = output, Buffer(), Buffer(), self.minima is not None
        self.measures, self.only_whether, self.only_best = output.measures, output.kmer, output.best
        self.lead = 0 if output.counts or self.segments.count < FEW else 6

    def share(self, Floors floors, bint may_leave_out):
        self.floors, self.shares, self.may_leave_out = floors, True, may_leave_out

    cdef bint adds_nothing(self, const Match* match) noexcept nogil:
        """Whether it is a miss that tells the merge nothing."""
        cdef u32* floor = <u32*>self.floors.longest.data + match.read
        if not match.count and self.may_leave_out and match.read - self.last_read < 1 << 16:
            if self.output.spans or not self.measures or match.stop <= floor[0]:
                return True
        floor[0] = max(floor[0], match.stop)
        return False

    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil:
        cdef const Match* match
        cdef const Read* read
        cdef const u64* terminals
        cdef Record span
        cdef u64 i
        if not self.only_whether:
            self.prepare(matches, count, ends)
        for i in range(count):
            match = matches + i
            if not self.output.in_read:
                self.last_read = <u64>-1
            if self.shares and self.adds_nothing(match):
                continue
            if i + 2 * self.lead < count and self.lead:
                self.look_ahead(match + self.lead, match + 2 * self.lead, ends)
            read, terminals = batch.reads + match.read, ends + match.first
            span = Record(SPAN, 0, read.name_size, match.count, match.start, match.stop, read.length, 0)
            if match.read != self.last_read:
                span.kind, span.skipped = FIRST_SPAN, match.read - self.last_read - 1 if self.shares else 0
                self.last_read = match.read
            if not match.count or self.only_whether:
                span.number = match.count > 0
            elif match.count == 1 and terminals[0] >> COST_BITS < self.states.vertices and not self.indels:
                span.errors = terminals[0] & ones(COST_BITS)
            elif match.count == 1 and self.output.counts and not self.indels:
                span.errors = terminals[0] & ones(COST_BITS)
                span.number = self.states.size(terminals[0] >> COST_BITS, self.terminals)
            else:
                self.find_terminals(terminals, match.count)
                terminals, span.number = <u64*>self.terminals.data, self.terminals.size // 8
                if self.indels or self.output.best:
                    span.errors = self.choose()
                    terminals, span.number = <u64*>self.chosen.data, self.chosen.size // 8
            self.output.span(&span, batch.names + read.name)
            if self.on_paths and span.number and terminals == <u64*>self.chosen.data:
                self.write(batch, match, <u64*>self.terminals.data, self.terminals.size // 8)
            elif span.number and not self.output.counts:
                self.write(batch, match, terminals, span.number)
        return 0

    cdef i64 choose(self) except -1 nogil:
        """Returns the fewest errors."""
        cdef const u64* terminals = <u64*>self.terminals.data
        cdef u64 i, fewest = ANY_COST, count = self.terminals.size // 8
        for i in range(count):
            fewest = min(fewest, terminals[i] & ones(COST_BITS))
        if not self.output.best:
            self.minima.keep(terminals, count, self.chosen)
            return fewest
        self.chosen.size = 0
        for i in range(count):
            if terminals[i] & ones(COST_BITS) == fewest:
                push64(self.chosen, terminals[i])
        return fewest

    cdef void prepare(self, const Match* matches, u64 count, const u64* ends) noexcept nogil:
        """Prefetches, a stage at a time for all the matches, what recovering their states will read."""
        cdef u64 i
        cdef int stage
        for stage in range(3):
            for i in range(count):
                if matches[i].count == 1 and ends[matches[i].first] >> COST_BITS >= self.states.vertices:
                    self.states.prepare(ends[matches[i].first] >> COST_BITS, stage)

    cdef void look_ahead(self, const Match* near, const Match* far, const u64* ends) noexcept nogil:
        """Prefetches what writing two later matches will read: the first step for one, the second for the other."""
        cdef u64 segment = segment_near(self.segments, far, ends)
        if segment < self.segments.count:
            prefetch(self.segments.starts + (segment * self.segments.start_bits >> 3))
            prefetch_name(self.segments.names, segment, False)
        segment = segment_near(self.segments, near, ends)
        if segment < self.segments.count:
            prefetch_name(self.segments.names, segment, True)

    cdef void look_along(self, const u64* terminals, u64 count) noexcept nogil:
        """The same for the later terminal vertices of one match."""
        cdef u64 segment, base = terminals[min(count - 1, 12)] >> COST_BITS + 1
        if self.segments.strands == 2:
            prefetch(self.segments.hints + 8 * (base >> self.segments.hint_shift))
            segment = min(segment_hint(self.segments, terminals[4] >> COST_BITS + 1), self.segments.count - 1)
            prefetch(self.segments.starts + (segment * self.segments.start_bits >> 3))
            prefetch_name(self.segments.names, segment, False)

    cdef int find_terminals(self, const u64* ends, u64 count) except -1 nogil:
        cdef u64 i, tidied = 1 << 16
        self.terminals.size = 0
        for i in range(count):
            if ends[i] >> COST_BITS < self.states.vertices:
                push64(self.terminals, ends[i])
            else:
                self.states.add_members(ends[i] >> COST_BITS, ends[i] & ones(COST_BITS), self.terminals)
            if self.terminals.size > 16 * tidied or i + 1 == count:
                self.terminals.size = 8 * sort_unique(<u64*>self.terminals.data, self.terminals.size // 8, COST_BITS)
                tidied = max(tidied, self.terminals.size // 8)
        return 0

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        """Takes vertex << COST_BITS | mismatches for each terminal vertex, in order."""
        with gil:
            raise NotImplementedError


cdef class ErrorCounts(Report):
    """The report of `query --summary` with errors."""

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef Count[256] counts
        cdef u64 i
        for i in range(match.budget + 1):
            counts[i] = Count(i, 0)
        for i in range(count):
            counts[terminals[i] & 255].count += 1
        return self.output.count(counts, match.budget + 1, terminals[0] & 255 if self.output.best else 0, False)
