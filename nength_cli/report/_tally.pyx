"""The reports that add up over rows, matches or shards.

    report --- (column, count) ... ---> Output ---> Tally ---> text

A shard's columns are its own. `merge` turns them into the whole graph's before they get here.
"""

from libc.string cimport memset

from nength_cli.native._buffer cimport Buffer, address, append, push64
from nength_cli.native.machine cimport prefetch, u8, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.native.text cimport put, put_byte, put_column, put_number, put_padded
from nength_cli.report.json_text cimport end_line, put_field, put_key, put_name, put_query

cdef enum:
    SHARE_BITS = 24  # depths are summed as whole numbers, so that the order of the reads does not matter
    WAITING = 32

WHOLE_SHARE = 1 << SHARE_BITS


cdef class Tally:
    cdef int begin_span(self, u64 hits) except -1 nogil:
        return 0

    cdef int add(self, const Count* counts, u64 size, Buffer text) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int end_read(self, Buffer name, u64 length, Buffer text) except -1 nogil:
        return 0


cdef class Matrix(Tally):
    cdef Buffer memory
    cdef u64* sums
    cdef u64* spans  # for each column, the last span that had it
    cdef u64 span
    cdef bint once_a_span

    def __init__(self, u64 columns, bint once_a_span):
        self.columns, self.once_a_span, self.memory = columns, once_a_span, Buffer()
        self.sums = <u64*>self.memory.zeroed(16 * columns)
        self.spans = self.sums + columns

    cdef int begin_span(self, u64 hits) except -1 nogil:
        self.span += 1
        return 0

    cdef int add(self, const Count* counts, u64 size, Buffer text) except -1 nogil:
        cdef u64 i, column
        for i in range(size):
            column = counts[i].column
            if not self.once_a_span:
                self.sums[column] += counts[i].count
            elif self.spans[column] != self.span:
                self.sums[column] += 1
            self.spans[column] = self.span
        return 0

    cdef int end_read(self, Buffer name, u64 length, Buffer text) except -1 nogil:
        cdef u64 i
        append(text, name.data, name.size)
        for i in range(self.columns):
            self.total += self.sums[i]
            if self.sums[i] < 10:
                put_byte(text, 9)
                put_byte(text, 48 + self.sums[i])
            else:
                put_column(text, self.sums[i])
        memset(self.sums, 0, 8 * self.columns)
        return put_byte(text, 10)


cdef class Histogram(Matrix):
    """Its columns are numbers of errors."""

    cdef Buffer key
    cdef bint json

    def __init__(self, u64 columns, bint json):
        super().__init__(columns, False)
        self.key, self.json = Buffer(), json

    cdef int end_read(self, Buffer name, u64 length, Buffer text) except -1 nogil:
        cdef u64 i
        put_query(text, name.data, name.size, self.json)
        put_field(text, b"length", length, self.json)
        for i in range(self.columns):
            self.key.size = 0
            put(self.key, b"hits")
            put_number(self.key, i)
            put_byte(self.key, 0)
            put_field(text, <char*>self.key.data, self.sums[i], self.json)
        memset(self.sums, 0, 8 * self.columns)
        return end_line(text, self.json)


cdef class Carriers(Tally):
    """Ends the row that has just been written. Its columns go before the row's site, if that has one."""

    cdef Buffer names, starts, order, site
    cdef bint json, has_site

    def __init__(self, list names, bint json, bint has_site):
        self.site, self.has_site = Buffer(), has_site
        self.columns, self.json, self.names, self.starts, self.order = len(names), json, Buffer(), Buffer(), Buffer()
        push64(self.starts, 0)
        for name in names:
            put_byte(self.names, 44)
            padded = name + bytes(32)
            put_name(self.names, <u8*>address(padded, 1), len(name), json)
            push64(self.starts, self.names.size)

    cdef int add(self, const Count* counts, u64 size, Buffer text) except -1 nogil:
        cdef const u64* starts = <u64*>self.starts.data
        cdef u64 i, column
        self.order.size = self.site.size = 0
        if self.has_site:
            i = text.size
            while i and text.data[i - 1] != (c"," if self.json else c"\t"):
                i -= 1
            i -= i > 0
            append(self.site, text.data + i, text.size - i)
            text.size = i
        for i in range(size):
            push64(self.order, counts[i].column)
        size = sort_unique(<u64*>self.order.data, size, 0)
        self.total += size
        put_field(text, b"carriers", size, self.json)
        put_key(text, b"haplotypes", self.json)
        put(text, <char*>b"[" if self.json else <char*>b"" if size else <char*>b"*")
        for i in range(size):
            column = (<u64*>self.order.data)[i]
            put_padded(text, self.names.data + starts[column] + (not i), starts[column + 1] - starts[column] - (not i))
        if self.json:
            put_byte(text, c"]")
        append(text, self.site.data, self.site.size)
        return end_line(text, self.json)


cdef struct Share:
    u64 column
    u64 size


cdef class Coverage(Tally):
    cdef u64* sums
    cdef u64 hits, turn
    cdef Share[WAITING] waiting  # for their sums to reach the cache
    cdef object held

    def __init__(self, u64 columns, memory):
        """`memory` has 8 zeroed bytes for each column."""
        self.columns, self.held, self.sums = columns, memory, <u64*>address(memory, 1)

    cdef int begin_span(self, u64 hits) except -1 nogil:
        self.hits = max(hits, 1)
        return 0

    cdef int add(self, const Count* counts, u64 size, Buffer text) except -1 nogil:
        cdef u64 i
        for i in range(size):
            self.put_off(counts[i].column, ((<u64>counts[i].count << SHARE_BITS) + self.hits // 2) // self.hits)
        return 0

    cdef inline void put_off(self, u64 column, u64 share) noexcept nogil:
        cdef Share* due = &self.waiting[self.turn % WAITING]
        prefetch(self.sums + column)
        self.sums[due.column] += due.size
        due[0], self.turn = Share(column, share), self.turn + 1

    def totals(self):
        for _ in range(WAITING):
            self.put_off(0, 0)
        return self.held
