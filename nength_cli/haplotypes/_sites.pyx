"""The receiver of `pcr`: where each primer lies on the paths, or on the walks.

    primer 0   path 3, at 120, +, 1 mismatch   ->   one word, as Occurrences has it
"""

from nength_cli.align._alignment cimport steps_of
from nength_cli.index._states cimport ANY_COST
from nength_cli.report._walks cimport WalkReport
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native.machine cimport u64
from nength_cli.report._report cimport Report
from nength_cli.paths._occurrences cimport Occurrences
from nength_cli.search._receiver cimport Match


cdef class Sites(Report):
    cdef Occurrences occurrences
    cdef public dict found

    def __init__(self, view, output, Occurrences occurrences):
        super().__init__(view, output)
        self.occurrences, self.found = occurrences, {}

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        self.occurrences.find(terminals, count, batch.reads[match.read].at, match.stop, match.budget)
        with gil:
            self.found[match.read] = self.occurrences.found.data[:self.occurrences.found.size]
        return 0


cdef class WalkSites(WalkReport):
    cdef public list found  # the steps and the mismatches of each

    def __init__(self, view, output, letters):
        super().__init__(view, output, letters)
        self.found = []

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef u64 i
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            self.align(batch, match, terminals[i])
            with gil:
                self.found.append((steps_of(self.alignment), terminals[i] & ANY_COST))
        return 0
