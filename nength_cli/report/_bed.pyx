"""A row for each occurrence on a haplotype.

    path    >a  >b  >d  <b          A terminal vertex on b has two visits. From each, the query is compared
                 ^       ^          backwards along the path: to the left on the first, to the right on the second.

A base that two steps share belongs to the one that is read first, so each occurrence is found once.
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._rows cimport Rows
from nength_cli.index._segments cimport Side, Text, name_of, path_of, side_numbered, side_of, span_of, visit
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport Buffer, append, push64
from nength_cli.native.machine cimport i64, ones, u64
from nength_cli.native.sorting cimport sort_keys
from nength_cli.native.text cimport put_byte, put_column
from nength_cli.report._report cimport Report
from nength_cli.search._letters cimport Letters
from nength_cli.search._receiver cimport Match
from nength_cli.search.spelling cimport UNMATCHABLE, differences


cdef class Bed(Report):
    cdef Rows rows
    cdef Letters letters
    cdef Buffer out, found
    cdef u64 mismatches

    def __init__(self, states, segments, output, Rows rows, Letters letters, u64 mismatches):
        super().__init__(states, segments, output)
        self.rows, self.letters, self.mismatches = rows, letters, mismatches
        self.out, self.found = self.output.text, Buffer()

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef const Read* read = batch.reads + match.read
        cdef u64 i, j, low, high, step, stop, start, cost, length = match.stop - match.start
        cdef bint reverse
        cdef Side side
        self.found.size = 0
        for i in range(count if self.segments.path_count else 0):
            side_of(self.segments, terminals[i] >> COST_BITS, &side)
            stop = (terminals[i] >> COST_BITS) - side.first + 1
            span_of(self.segments.visit_starts, side.number >> 1, self.segments.step_count, &low, &high)
            for j in range(low, high):
                step = visit(self.segments, j)
                reverse = self.segments.steps[step] >> 1 != side.number
                cost = self.compare(step, reverse, side, stop, read.at + match.start, length)
                if cost <= self.mismatches:
                    start = self.segments.step_starts[step] + (side.length - stop if reverse else stop - length)
                    start += self.segments.path_ends[path_of(self.segments, step)]
                    push64(self.found, (2 * start + reverse) << COST_BITS | cost)
        return self.put_rows(batch.names + read.name, read.name_size, length)

    cdef i64 compare(self, u64 step, bint reverse, Side side, u64 stop, u64 at, u64 left) except -1 nogil:
        """The mismatches of the occurrence that ends in this step, or more than are allowed."""
        cdef u64 cost = 0, entry, head = 0, joint, size
        cdef bint linked, last = True
        cdef Side before
        while True:
            joint, entry = step + reverse, 0
            linked = 0 < joint < self.segments.step_count and not self.segments.steps[joint] & 1
            if linked:
                step = joint if reverse else joint - 1
                side_numbered(self.segments, self.segments.steps[step] >> 1 ^ reverse, &before)
                entry = self.segments.step_starts[joint - 1] + (side.length if reverse else before.length)
                entry -= self.segments.step_starts[joint]
            if entry < stop:
                if side.first + stop > self.rows.vertices or (not last and not self.crosses(side.number, head)):
                    return UNMATCHABLE
                size = left if left <= stop else stop - entry
                left -= size
                cost += differences(
                    self.rows, self.segments, self.letters, side.first + stop - size, at + left, size,
                    self.mismatches - cost,
                )
                if left == 0 or cost > self.mismatches:
                    return cost
                head = side.number
            elif last:
                return UNMATCHABLE
            if not linked:
                return UNMATCHABLE
            side, stop, last = before, before.length, False

    cdef int crosses(self, u64 tail, u64 head) except -1 nogil:
        """False if the tail's last base is an ambiguity code."""
        cdef u64 i, low, high
        span_of(self.segments.crossing_starts, head, self.segments.crossing_count, &low, &high)
        for i in range(low, high):
            if self.segments.crossings[i].tail == 2 * tail:
                return True
        return False

    cdef int put_rows(self, const void* query, u64 query_size, u64 length) except -1 nogil:
        cdef u64* found = <u64*>self.found.data
        cdef u64 i, start, high, middle, path = 0
        cdef Text name
        sort_keys(found, self.found.size // 8)
        for i in range(self.found.size // 8):
            start, high = found[i] >> COST_BITS + 1, self.segments.path_count
            while high - path > 1 and self.segments.path_ends[path + 1] <= start:
                middle = (path + high) // 2
                if self.segments.path_ends[middle] <= start:
                    path = middle
                else:
                    high = middle
            if not self.output.open_row(self.segments.path_ranks[path] if self.segments.path_ranks else path):
                break
            start += self.segments.path_origins[path] - self.segments.path_ends[path]
            name_of(&self.segments.path_names, path, &name)
            append(self.out, name.start, name.size)
            put_column(self.out, start)
            put_column(self.out, start + length)
            put_byte(self.out, 9)
            append(self.out, query, query_size)
            put_column(self.out, found[i] & ones(COST_BITS))
            put_byte(self.out, 9)
            put_byte(self.out, 43 + 2 * (found[i] >> COST_BITS & 1))
            put_byte(self.out, 10)
            self.output.close_row()
        return 0
