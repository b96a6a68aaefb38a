"""The reports that count a match's occurrences on paths, by sample, haplotype or path.

    occurrences on paths 0 1 1 4   -->   columns 0 1 1 2   -->   (0, 1) (1, 2) (2, 1)
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index._states cimport ANY_COST
from nength_cli.native._buffer cimport Buffer, address, resize
from nength_cli.native.machine cimport NONE, u32, u64
from nength_cli.report._report cimport Report
from nength_cli.report._tally cimport Count
from nength_cli.paths._occurrences cimport MISMATCH_BITS, Detail, Occurrences, cost_of
from nength_cli.search._receiver cimport Match


cdef class Counter:
    def __init__(self, Occurrences occurrences, columns):
        """`columns` has 32 bits for each path, and NONE for one that is not counted."""
        self.occurrences, self.held, self.counts = occurrences, columns, Buffer()
        self.columns = <u32*>address(columns, 4)

    cdef int count(self, u64 vertex, u64 most) except -1 nogil:
        """Those that were found with at most `most` errors, and that end at the vertex unless it is -1."""
        cdef const u64* found = <u64*>self.occurrences.found.data
        cdef const Detail* details = <Detail*>self.occurrences.details.data if self.occurrences.has_details else NULL
        cdef u64 i, size = 0, total = self.occurrences.found.size // 8
        cdef u64 shift = MISMATCH_BITS + 1 + self.occurrences.paths.coordinate_bits
        cdef Count* counts = <Count*>resize(self.counts, total * sizeof(Count))
        cdef u32 column
        for i in range(total):
            column = self.columns[found[i] >> shift]
            if column == NONE or cost_of(self.occurrences, i) > most:
                continue
            if details and vertex != <u64>-1 and details[i].vertex != vertex:
                continue
            if size and counts[size - 1].column == column:
                counts[size - 1].count += 1
            else:
                counts[size] = Count(column, 1)
                size += 1
        self.counts.size = size * sizeof(Count)
        return 0


cdef class MatrixCounts(Report):
    cdef Counter counter

    def __init__(self, view, output, Counter counter):
        super().__init__(view, output)
        self.counter, self.on_paths, self.only_best = counter, True, False

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        self.counter.occurrences.find(
            terminals, count, batch.reads[match.read].at + match.start, match.stop - match.start, match.budget
        )
        cdef u64 most = self.counter.occurrences.fewest() if self.output.best else ANY_COST
        self.counter.count(<u64>-1, most)
        count = self.counter.counts.size // sizeof(Count)
        if count:
            self.output.count(<Count*>self.counter.counts.data, count, most if self.output.best else 0, False)
        return 0
