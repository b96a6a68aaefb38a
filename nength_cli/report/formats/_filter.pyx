"""The report of `filter`: which reads match, and then their records, byte for byte.

    reads    1 0 0 1        a pair is kept if either mate matches, or with `both` only if both do
    mates    0 0 1 1
    kept     1 0 1 1

For a share of k-mers, each shard marks the starts of those that it has, and they are counted after the last.
"""

from libc.string cimport memset

from nength_cli.formats.reads._reads cimport NOT_PRIMARY, Batch, Read
from nength_cli.native._buffer cimport Buffer, append
from nength_cli.native.machine cimport u8, u64
from nength_cli.native.text cimport put_byte
from nength_cli.report._output cimport FIRST_SPAN, Output, Record
from nength_cli.search._receiver cimport Match, Receiver


cdef class Filter(Receiver):
    cdef readonly Buffer marks
    cdef Buffer starts, longest, first_out, second_out
    cdef Output output
    cdef u8 mark
    cdef u64 kmer
    cdef double fraction
    cdef bint by_share
    cdef readonly u64 seen, kept

    def __init__(self, u64 kmer, fraction, Output output):
        """`output` only keeps the summary."""
        self.marks, self.starts, self.longest, self.first_out, self.second_out = [Buffer() for _ in range(5)]
        self.kmer, self.by_share, self.fraction, self.output = kmer, fraction is not None, fraction or 0, output
        self.only_whether, self.measures = True, output.measures
        self.only_first = not (self.by_share or output.measures)

    def begin(self, Batch batch, bint mates):
        if not mates:
            self.marks.zeroed(batch.count)
        self.mark = 1 + mates
        self.longest.zeroed(16 * batch.count)
        self.starts.zeroed(batch.text.size if self.by_share else 0)

    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil:
        cdef const Match* match
        cdef u64* own  # a read's longest match, and how many of its parts match
        cdef u64 i, at
        for i in range(count):
            match = matches + i
            own = <u64*>self.longest.data + 2 * match.read
            own[1] += match.count > 0
            if match.count or not self.output.spans:
                own[0] = max(own[0], <u64>(match.stop - match.start))
            if match.count and self.by_share:
                at = batch.reads[match.read].at + match.start
                memset(self.starts.data + at, 1, match.stop - match.start - self.kmer + 1)
        return 0

    def end(self, Batch batch):
        cdef const u64* own
        cdef const u8* starts
        cdef u8* marks = self.marks.data
        cdef Record span
        cdef u64 i, j, kmers, found
        cdef bint matched
        with nogil:
            for i in range(batch.count):
                own = <u64*>self.longest.data + 2 * i
                matched = own[1] > 0
                if self.by_share:
                    kmers, found = max(batch.reads[i].length + 1, self.kmer) - self.kmer, 0
                    starts = self.starts.data + batch.reads[i].at
                    for j in range(kmers if matched else 0):
                        found += starts[j]
                    matched = (kmers or not self.fraction) and found >= self.fraction * kmers - 1e-9
                marks[i] |= self.mark * matched
                span = Record(FIRST_SPAN, 0, 0, matched, 0, min(own[0], self.kmer or own[0]), batch.reads[i].length, 0)
                if not batch.reads[i].flags & NOT_PRIMARY:
                    self.output.span(&span, batch.names)
            self.output.end_read()

    def select(self, Batch batch, Batch mates, bint both, bint invert, bint together, bint alternate):
        """The kept reads, and their mates unless those go `together`. With `alternate`, a mate is the next read."""
        cdef Buffer mates_out = self.first_out if together else self.second_out
        cdef bint paired = mates is not None
        cdef u64 i, mark, count = batch.count >> alternate
        self.first_out.size = self.second_out.size = 0
        self.seen += count
        with nogil:
            for i in range(count):
                mark = self.marks.data[2 * i] | self.marks.data[2 * i + 1] << 1 if alternate else self.marks.data[i]
                if (mark == 3 if both else mark != 0) != invert:
                    self.kept += 1
                    copy_record(batch, batch.reads + (i << alternate), self.first_out)
                    if paired:
                        copy_record(mates, mates.reads + i, mates_out)
                    elif alternate:
                        copy_record(batch, batch.reads + 2 * i + 1, mates_out)
        return self.first_out, self.second_out


cdef inline int copy_record(Batch batch, const Read* read, Buffer out) except -1 nogil:
    cdef u64 start = read.start + (3 if batch.raw.data[read.start] == 0xEF and batch.names == batch.raw.data else 0)
    append(out, batch.raw.data + start, read.stop - start)
    return put_byte(out, 10) if out.data[out.size - 1] != 10 else 0
