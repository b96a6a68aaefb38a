"""The report of `filter`: which reads match, and then their records, byte for byte.

    reads    1 0 0 1        a pair is kept if either mate matches, or with `both` only if both do
    mates    0 0 1 1
    kept     1 0 1 1
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.native._buffer cimport Buffer, append
from nength_cli.native.machine cimport u8, u64
from nength_cli.native.text cimport put_byte
from nength_cli.search._receiver cimport Match, Receiver


cdef class Sieve(Receiver):
    cdef Buffer marks, first_out, second_out
    cdef u8 mark
    cdef readonly u64 seen, kept

    def __init__(self):
        self.marks, self.first_out, self.second_out = Buffer(), Buffer(), Buffer()
        self.only_whether = True

    def begin(self, Batch batch):
        self.marks.zeroed(batch.count)
        self.mark = 1

    def turn_to_mates(self):
        self.mark = 2

    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil:
        cdef u8* marks = self.marks.data
        cdef u64 i
        for i in range(count):
            if matches[i].count:
                marks[matches[i].read] |= self.mark
        return 0

    def select(self, Batch batch, Batch mates, bint both, bint invert, bint interleave):
        """The kept reads, and their mates unless those are interleaved with them."""
        cdef Buffer mates_out = self.first_out if interleave else self.second_out
        cdef bint paired = mates is not None
        cdef u64 i
        self.first_out.size = self.second_out.size = 0
        self.seen += batch.count
        with nogil:
            for i in range(batch.count):
                if (self.marks.data[i] == 3 if both else self.marks.data[i] != 0) != invert:
                    self.kept += 1
                    copy_record(batch, batch.reads + i, self.first_out)
                    if paired:
                        copy_record(mates, mates.reads + i, mates_out)
        return self.first_out, self.second_out


cdef inline int copy_record(Batch batch, const Read* read, Buffer out) except -1 nogil:
    cdef u64 start = read.start + (3 if batch.raw.data[read.start] == 0xEF and batch.names == batch.raw.data else 0)
    append(out, batch.raw.data + start, read.stop - start)
    return put_byte(out, 10) if out.data[out.size - 1] != 10 else 0
