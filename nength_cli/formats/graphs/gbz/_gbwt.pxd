cimport cython

from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u8, u32, u64

cdef enum:
    SHORT_RUNS = 255  # with fewer edges than this, an edge and a short run share a byte


cdef struct Cursor:
    const u8* at
    const u8* end
    bint failed


cdef struct Edge:
    u64 node
    u64 rank


cdef inline u64 number(Cursor* cursor) noexcept nogil:
    cdef u64 found = 0, shift = 0, byte = 128
    while byte >= 128:
        if cursor.at == cursor.end or shift > 42:
            cursor.failed = True
            return 0
        byte = cursor.at[0]
        found |= (byte & 127) << shift
        cursor.at, shift = cursor.at + 1, shift + 7
    return found


cdef inline u64 next_run(Cursor* cursor, u32 degree, u64* edge) noexcept nogil:
    cdef u32 length
    if degree >= SHORT_RUNS:
        edge[0] = number(cursor)
        return number(cursor) + 1
    length = cursor.at[0] // degree
    edge[0] = cursor.at[0] - length * degree
    cursor.at += 1
    return length + 1 + (number(cursor) if (length + 2) * degree > 256 else 0)


@cython.final
cdef class Gbwt:
    cdef const u8* data
    cdef const u64* starts
    cdef u64 count, offset, first
    cdef Buffer edges, beginnings
    cdef public Buffer visits, steps
    cdef object held
    cdef i64 open(self, u64 record, Cursor* cursor) except -1 nogil
    cdef int begin(self) except -1
