"""The rows on their way out: counted, cut at --max-hits, and handed on a megabyte at a time.

    whole index    report ----------------------------------------> Output ---> text
    shards         report ---> Output ---> partial result ---> merge ---^

A partial result is the same calls, written down as records, so that `merge` can make them again.
"""

from libc.string cimport memcpy, memmove, memset

from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native._buffer cimport Buffer, append, extend, push64
from nength_cli.native.machine cimport u8, u32, u64
from nength_cli.report._tally cimport Count, Tally
from nength_cli.report.json_text cimport end_line, put_field, put_query

cdef enum:
    FULL = 1 << 20
    SHORT = 1024  # matched lengths below this are counted in an array


cdef class Output:
    def __init__(self, shape, bint partial, Tally tally):
        """`shape` is an OutputShape. A partial result has no tally of its own."""
        self.counts, self.json, self.spans, self.sparse = shape.counts, shape.json, shape.spans, shape.sparse
        self.best, self.kmer, self.partial = shape.best, shape.kmer, partial
        self.tally, self.tallies = tally, tally is not None
        self.ranked = shape.inexact and shape.most_rows is not None
        # A shard passes on one row too many, so that the merge sees that there was a cut.
        self.most_rows = 1 << 62 if shape.most_rows is None else min(shape.most_rows, 1 << 62) + partial
        self.text, self.lengths, self.long_lengths, self.held, self.costs, self.name = [Buffer() for _ in range(6)]
        self.lengths.zeroed(8 * SHORT)

    def finish_batch(self):
        self.end_read()
        self.drain()

    def end_partial(self, bint with_gaps):
        """`with_gaps` says that the last queries may have been left out."""
        cdef Record end = Record(END, with_gaps, 0, 0, 0, 0, 0, 0)
        self.end_read()
        append(self.text, &end, sizeof(Record))
        self.drain()

    def matched_lengths(self):
        """Pairs of a length, which may come more than once, and a number of reads."""
        cdef const u64* counts = <u64*>self.lengths.data
        cdef u64 i
        found = [((<u64*>self.long_lengths.data)[i], 1) for i in range(self.long_lengths.size // 8)]
        return found + [(i, counts[i]) for i in range(SHORT) if counts[i]]

    cdef int span(self, const Record* span, const u8* name) except -1 nogil:
        cdef Record record
        if span.kind == FIRST_SPAN:
            self.end_read()
            self.in_read, self.rows_left, self.read_length = True, self.most_rows, span.length
            if self.tallies or self.kmer:
                self.name.size = 0
                append(self.name, name, span.size)
        self.read_matched |= span.number > 0
        if span.number or not self.spans:
            self.longest = max(self.longest, <u64>(span.stop - span.start))
        if self.partial:
            self.keep_best_rows()
            record, self.rows_left = span[0], self.most_rows
            record.size = span.size if span.kind == FIRST_SPAN else 0
            append(self.text, &record, sizeof(Record))
            append(self.text, name, record.size)
        elif self.kmer:
            if span.number:  # spans come in order, and each has k-mers that end after the last one's
                self.found += span.stop - max(self.reached, span.start + self.kmer - 1)
                self.reached = span.stop
            return 0
        elif self.tallies:
            self.tally.begin_span(span.number)
        elif self.counts and (span.stop or not self.sparse):
            put_query(self.text, name, span.size, self.json)
            if self.spans:
                put_field(self.text, b"start", span.start, self.json)
                put_field(self.text, b"end", span.stop, self.json)
            else:
                put_field(self.text, b"length", span.length, self.json)
                put_field(self.text, b"matched", span.stop, self.json)
            put_field(self.text, b"hits", span.number, self.json)
            end_line(self.text, self.json)
        self.hits += span.number
        return self.drain() if self.text.size > FULL and not self.held.size else 0

    cdef int end_read(self) except -1 nogil:
        cdef u64* lengths = <u64*>self.lengths.data
        if not self.in_read:
            return 0
        self.keep_best_rows()
        if self.tallies:
            self.tally.end_read(self.name, self.read_length, self.text)
        elif self.kmer and not self.partial:
            put_query(self.text, self.name.data, self.name.size, self.json)
            put_field(self.text, b"length", self.read_length, self.json)
            put_field(self.text, b"kmers", max(self.read_length + 1, self.kmer) - self.kmer, self.json)
            put_field(self.text, b"found", self.found, self.json)
            end_line(self.text, self.json)
            self.hits, self.longest = self.hits + self.found, min(self.longest, self.kmer)
        self.reads += 1
        self.matched += self.read_matched
        self.cut += self.read_cut
        self.carried += self.read_carried
        self.longest_read = max(self.longest_read, self.read_length)
        if self.longest < SHORT:
            lengths[self.longest] += 1
        else:
            push64(self.long_lengths, self.longest)
        self.in_read = self.read_matched = self.read_cut = self.read_carried = False
        self.longest = self.found = self.reached = 0
        return self.drain() if self.text.size > FULL else 0

    cdef int open_row(self, u64 rank, u64 cost) except -1 nogil:
        """Returns False if the query has had all the rows that it may, of this many errors or fewer."""
        cdef Record record
        cdef u64 i, as_good = 0
        self.read_carried |= not self.tallies
        if self.rows_left == 0:
            self.read_cut = True
            for i in range(min(cost + 1, self.costs.size // 8)):
                as_good += (<u64*>self.costs.data)[i]
            if as_good >= self.most_rows or not self.ranked:
                return False
        self.rows_left -= self.rows_left > 0
        self.row_start, self.row_cost, self.row_is_sized = self.text.size, cost, False
        if self.partial:
            record = Record(ROW, 0, 0, rank, 0, 0, 0, cost)
            append(self.text, &record, sizeof(Record))
        return True

    cdef int close_row(self) except -1 nogil:
        cdef u32 size
        self.rows += 1
        if self.partial and not self.row_is_sized:
            size = self.text.size - self.row_start - sizeof(Record)
            memcpy(self.text.data + self.row_start + 4, &size, 4)
        if self.ranked:
            if self.costs.size <= 8 * self.row_cost:
                size = 8 * (self.row_cost + 1) - self.costs.size
                memset(extend(self.costs, size), 0, size)
            (<u64*>self.costs.data)[self.row_cost] += 1
            return push64(self.held, self.row_start << COST_BITS | self.row_cost)
        return self.drain() if self.text.size > FULL else 0

    cdef int count(self, const Count* counts, u64 size, u64 cost, bint in_row) except -1 nogil:
        """For the tally. Inside a row, they are the row's last columns."""
        cdef Record record = Record(COUNTS, 0, size * sizeof(Count), 0, 0, 0, 0, cost)
        cdef u32 row_size = self.text.size - self.row_start - sizeof(Record)
        self.read_carried |= size > 0
        if not self.partial:
            return self.tally.add(counts, size, self.text)
        if in_row:
            memcpy(self.text.data + self.row_start + 4, &row_size, 4)
            self.row_is_sized = True
        append(self.text, &record, sizeof(Record))
        append(self.text, counts, record.size)
        return self.drain() if self.text.size > FULL and not in_row else 0

    cdef int keep_best_rows(self) except -1 nogil:
        """Of the rows that are held, drops those past --max-hits, the worst and latest first."""
        cdef const u64* held = <u64*>self.held.data
        cdef const u64* costs = <u64*>self.costs.data
        cdef u64 i, start, stop, end, worst = 0, room = self.most_rows, count = self.held.size // 8
        if not count:
            return 0
        while worst < self.costs.size // 8 and costs[worst] < room:
            room, worst = room - costs[worst], worst + 1
        end = held[0] >> COST_BITS
        for i in range(count):
            start, stop = held[i] >> COST_BITS, held[i + 1] >> COST_BITS if i + 1 < count else self.text.size
            if held[i] & ANY_COST < worst or (held[i] & ANY_COST == worst and room):
                room -= held[i] & ANY_COST == worst
                memmove(self.text.data + end, self.text.data + start, stop - start)
                end += stop - start
            else:
                self.rows -= 1
        self.text.size, self.held.size, self.costs.size = end, 0, 0
        return 0

    cdef int drain(self) except -1 nogil:
        with gil:
            if self.text.size:
                self.sink(memoryview(self.text))
            self.text.size = 0
        return 0
