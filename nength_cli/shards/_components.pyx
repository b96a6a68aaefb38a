"""Union-find over the names of a GFA, and dealing its lines into shards.

    parents   0 0 2 0 2        A root is the least number in its component,
    roots     0 0 2 0 2        so one pass in order points every name at its root.
"""

from libc.string cimport memchr

from nength_cli.native._buffer cimport Buffer, address, append, push32
from nength_cli.native.machine cimport u8, u32, u64
from nength_cli.native.text cimport put_byte


cdef class Forest:
    cdef Buffer parents

    def __init__(self):
        self.parents = Buffer()

    cdef inline u32 root(self, u32 name) except? 0:
        while self.parents.size // 4 <= name:
            push32(self.parents, self.parents.size // 4)
        cdef u32* parents = <u32*>self.parents.data
        while parents[name] != name:
            parents[name] = parents[parents[name]]
            name = parents[name]
        return name

    def join(self, sides_in, u64 together, u64 stride):
        """Joins the names of the first `together` sides in each row of `stride` 32-bit numbers."""
        cdef const u32* sides = <u32*>address(sides_in, 4)
        cdef u64 row, i
        cdef u32 first, second
        for row in range(<u64>memoryview(sides_in).nbytes // 4 // stride if stride else 0):
            first = self.root(sides[row * stride] >> 1)
            for i in range(1, together):
                second = self.root(sides[row * stride + i] >> 1)
                if first != second:
                    (<u32*>self.parents.data)[max(first, second)] = min(first, second)
                    first = min(first, second)

    def roots(self, u32 count):
        cdef u32 name
        self.root(count)
        cdef u32* parents = <u32*>self.parents.data
        for name in range(count):
            parents[name] = parents[parents[name]]
        return self.parents


cdef class Dealer:
    cdef const int* owners
    cdef u64 count
    cdef public u64 line
    cdef list outs
    cdef object held

    def __init__(self, owners, u64 shards):
        """Takes a shard for each line, or a negative number for a line that is not simply copied."""
        self.held, self.owners, self.count = owners, <int*>address(owners, 4), len(owners)
        self.outs = [Buffer() for _ in range(shards)]

    def deal(self, block, u64 start, u64 stop):
        """Returns where the first line starts that it has not dealt."""
        cdef const u8* text = <u8*>address(block, 1)
        cdef u64 end
        while start < stop and self.line < self.count and self.owners[self.line] >= 0:
            end = <u8*>memchr(text + start, 10, stop - start) - text
            out = self.outs[self.owners[self.line]]
            append(<Buffer>out, text + start, end - start - (end > start and text[end - 1] == 13))
            put_byte(<Buffer>out, 10)
            start, self.line = end + 1, self.line + 1
        return start

    def add(self, u64 shard, bytes text):
        append(self.outs[shard], <char*>text, len(text))

    def take(self, u64 shard):
        cdef Buffer out = self.outs[shard]
        if out.size:
            self.outs[shard] = Buffer()
        return out
