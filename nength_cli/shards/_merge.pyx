"""Merges the shards' partial results into the rows of the whole index.

    shard 0    [0------40)        [55----90)        A span inside another is dropped, with its rows.
    shard 1    [0--25)   [30------------90)         Equal spans add their hits, and their rows merge by rank.
    whole      [0------40) [30----------90)

That one rule serves every mode: the longest prefix wins, k-mers add up, and only maximal MEMs stay. Any shard
but the first may leave out a query to which it adds nothing.
"""

cimport cython
from cpython.buffer cimport PyBUF_WRITE
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.string cimport memcmp, memcpy, memmove

from nength_cli.index._states cimport ANY_COST
from nength_cli.native._buffer cimport Buffer, address, append, resize, room
from nength_cli.native.machine cimport u8, u32, u64
from nength_cli.report._output cimport COUNTS, END, FIRST_SPAN, ROW, SPAN, Output, Record
from nength_cli.report._tally cimport Count

from nength_cli.errors import NengthError


@cython.final
cdef class Partial:
    cdef object stream, held
    cdef str name
    cdef Buffer block, counts
    cdef u64 at, column_count, first_column
    cdef Record record  # the current one
    cdef const u8* text
    cdef const u32* columns
    cdef bint chosen

    def __init__(self, stream, str name, columns):
        """`columns` has the whole graph's number for each of the shard's, as a range or as 32-bit numbers."""
        self.stream, self.name, self.block, self.counts, self.held = stream, name, Buffer(), Buffer(), columns
        self.column_count = len(columns)
        if isinstance(columns, range):
            self.first_column = columns.start
        else:
            self.columns = <u32*>address(columns, 4)
        self.advance()

    cdef int fail(self, const char* fault) except -1 nogil:
        with gil:
            raise NengthError(f"{self.name} is {fault.decode()}; search that shard again")

    cdef int advance(self) except -1 nogil:
        self.need(sizeof(Record))
        memcpy(&self.record, self.block.data + self.at, sizeof(Record))
        if not FIRST_SPAN <= self.record.kind <= COUNTS or self.record.errors > ANY_COST:
            self.fail(b"damaged")
        self.need(sizeof(Record) + self.record.size)
        self.text = self.block.data + self.at + sizeof(Record)
        self.at += sizeof(Record) + self.record.size
        return 0

    cdef inline int need(self, u64 size) except -1 nogil:
        cdef u64 count
        while self.block.size - self.at < size:
            memmove(self.block.data, self.block.data + self.at, self.block.size - self.at)
            self.block.size, self.at = self.block.size - self.at, 0
            with gil:
                free = PyMemoryView_FromMemory(<char*>room(self.block, 1 << 16), 1 << 16, PyBUF_WRITE)
                count = self.stream.readinto(free)
            if count == 0:
                self.fail(b"cut short")
            self.block.size += count
        return 0

    cdef int pass_counts(self, Output output, bint in_row) except -1 nogil:
        cdef Count* counts = <Count*>resize(self.counts, self.record.size)
        cdef u64 i, column, size = self.record.size // sizeof(Count)
        memcpy(counts, self.text, self.record.size)
        for i in range(size):
            column = counts[i].column
            if column >= self.column_count or not output.tallies:
                self.fail(b"damaged")
            counts[i].column = self.columns[column] if self.columns else self.first_column + column
        if output.tallies:
            output.count(counts, size, 0, in_row)
        return self.advance()

    cdef inline bint has_rows(self) noexcept nogil:
        return self.chosen and (self.record.kind == ROW or self.record.kind == COUNTS)


def merge(list partials, Output output):
    cdef Partial other, first = partials[0]
    cdef Buffer name = Buffer(), memory = Buffer()
    cdef u64 i, length, count, total = len(partials)
    cdef void** every = <void**>resize(memory, 16 * total)
    cdef void** taking = every + total
    cdef Record* record
    for i in range(total):
        every[i] = <void*>partials[i]
    with nogil:
        while True:
            name.size, length, count = 0, first.record.length, 0
            append(name, first.text, first.record.size)
            for i in range(total):
                record = &(<Partial>every[i]).record
                if i and first.record.kind == FIRST_SPAN and record.kind == FIRST_SPAN and record.skipped:
                    record.skipped -= 1
                elif not (first.record.kind == FIRST_SPAN and record.kind == END and record.skipped):
                    if (
                        record.kind != first.record.kind or record.kind not in (FIRST_SPAN, END)
                        or record.length != length or record.size != name.size
                        or memcmp((<Partial>every[i]).text, name.data, name.size)
                    ):
                        with gil:
                            other = <Partial>every[i]
                            raise NengthError(f"{other.name} and {first.name} are not from the same queries")
                    taking[count] = every[i]
                    count += 1
            if first.record.kind == END:
                break
            for i in range(count):
                (<Partial>taking[i]).record.kind = SPAN
            merge_read(taking, count, output, name)


cdef int merge_read(void** partials, u64 count, Output output, Buffer name) except -1 nogil:
    cdef Record span
    cdef const Record* record
    cdef u64 i, kind = FIRST_SPAN, reached = 0, least, fewest
    while True:
        least = <u64>-1
        for i in range(count):
            record = &(<Partial>partials[i]).record
            if record.kind == SPAN and key_of(record) <= least:
                least = key_of(record)
                span = record[0]
        if least == <u64>-1:
            return 0
        span.kind, span.size, span.number, fewest = kind, name.size, 0, ANY_COST
        for i in range(count):
            record = &(<Partial>partials[i]).record
            (<Partial>partials[i]).chosen = record.kind == SPAN and key_of(record) == least
            if (<Partial>partials[i]).chosen:
                if output.best and record.number and record.errors < fewest:
                    span.number, fewest = 0, record.errors
                span.number += record.number if record.errors <= fewest else 0
                (<Partial>partials[i]).advance()
        if kind == FIRST_SPAN or span.stop > reached:
            output.span(&span, name.data)
            merge_rows(partials, count, output)
            kind, reached = SPAN, span.stop
        for i in range(count):
            while (<Partial>partials[i]).has_rows():
                (<Partial>partials[i]).advance()


cdef inline u64 key_of(const Record* span) noexcept nogil:
    """By start, and the longer first."""
    return <u64>(span.start & 0x7FFFFFFF) << 32 | (0xFFFFFFFFU - span.stop)


cdef int merge_rows(void** partials, u64 count, Output output) except -1 nogil:
    cdef u64 i, fewest = ANY_COST
    cdef void* least
    cdef Record* record
    for i in range(count if output.best else 0):
        if (<Partial>partials[i]).has_rows():
            fewest = min(fewest, (<Partial>partials[i]).record.errors)
    while True:
        least = NULL
        for i in range(count):
            record = &(<Partial>partials[i]).record
            if (<Partial>partials[i]).has_rows() and record.errors <= fewest:
                if not least or record.number < (<Partial>least).record.number:
                    least = partials[i]
        if not least:
            return 0
        pass_row(<Partial>least, output)


cdef int pass_row(Partial partial, Output output) except -1 nogil:
    if partial.record.kind == COUNTS:
        return partial.pass_counts(output, False)
    cdef bint wanted = output.open_row(partial.record.number, partial.record.errors)
    if wanted:
        append(output.text, partial.text, partial.record.size)
    partial.advance()
    if partial.record.kind == COUNTS and wanted:
        partial.pass_counts(output, True)
    elif partial.record.kind == COUNTS:
        partial.advance()
    return output.close_row() if wanted else 0
