"""The segments that a match touches, which bandage.py sums: on any of its walks, or with edits on its best ones.

    >a>b>d and >a>c>d   ->   a line `rank name` for each of a, b, c and d
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._names cimport put_name_of
from nength_cli.index._sections cimport damaged
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native._buffer cimport push64
from nength_cli.native.machine cimport u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.native.text cimport put_byte, put_number
from nength_cli.report._report cimport rank_of
from nength_cli.report._walks cimport WalkReport
from nength_cli.search._receiver cimport Match


cdef class Touched(WalkReport):
    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef u64 i, j, cost = terminals[0] & ANY_COST, budget = cost if self.output.best else match.budget
        self.traceback.touching = True
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            if self.indels:
                self.align(batch, match, terminals[i])
                self.alignment.list_sides()
                for j in range(self.alignment.passed.size // 8):
                    push64(self.traceback.touched, (<u64*>self.alignment.passed.data)[j] >> 1)
            else:
                self.traceback.begin(terminals[i] >> COST_BITS, match.stop - match.start, budget)
                while self.traceback.next_walk():
                    pass
        cdef u64* segments = <u64*>self.traceback.touched.data
        for i in range(sort_unique(segments, self.traceback.touched.size // 8, 0)):
            if segments[i] >= self.segments.count:
                return damaged()
            self.output.open_row(rank_of(self.segments, segments[i]), cost)
            put_number(self.output.text, rank_of(self.segments, segments[i]))
            put_byte(self.output.text, c"\t")
            put_name_of(self.output.text, self.segments.names, segments[i])
            put_byte(self.output.text, c"\n")
            self.output.close_row()
        return 0
