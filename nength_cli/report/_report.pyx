"""What every report shares: from the rows that a match ends in to its terminal vertices.

    rows {spanner: 1, 9: 0}  ->  members {4: 1, 9: 1, 9: 0}  ->  sorted, with the fewest {4: 1, 9: 0}  ->  write

This class is also the report of `query`, which needs only their number.
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._names cimport prefetch_name
from nength_cli.index._segments cimport Segments
from nength_cli.index._states cimport COST_BITS, States
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport ones, prefetch, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.report._output cimport FIRST_SPAN, SPAN, Output, Record
from nength_cli.search._receiver cimport Match

cdef enum:
    FEW = 1024  # segments, which stay in the cache


cdef class Report(Receiver):
    def __init__(self, States states, Segments segments, Output output):
        self.states, self.segments, self.output, self.terminals = states, segments, output, Buffer()
        self.measures = output.measures
        self.lead = 0 if output.counts or segments.count < FEW else 6

    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil:
        cdef const Match* match
        cdef const Read* read
        cdef const u64* terminals
        cdef Record span
        cdef u64 i
        self.prepare(matches, count, ends)
        for i in range(count):
            match = matches + i
            if i + 2 * self.lead < count and self.lead:
                self.look_ahead(match + self.lead, match + 2 * self.lead, ends)
            read, terminals = batch.reads + match.read, ends + match.first
            span = Record(SPAN, read.name_size, match.count, match.start, match.stop, read.length, 0)
            if match.read != self.last_read or not self.output.in_read:
                span.kind, self.last_read = FIRST_SPAN, match.read
            if match.count == 1 and terminals[0] >> COST_BITS >= self.states.vertices and self.output.counts:
                span.number = self.states.size(terminals[0] >> COST_BITS, self.terminals)
            elif match.count > 1 or (match.count and terminals[0] >> COST_BITS >= self.states.vertices):
                self.find_terminals(terminals, match.count)
                terminals, span.number = <u64*>self.terminals.data, self.terminals.size // 8
            self.output.span(&span, batch.names + read.name)
            if span.number and not self.output.counts:
                self.write(batch, match, terminals, span.number)
        return 0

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
