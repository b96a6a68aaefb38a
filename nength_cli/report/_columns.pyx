"""Turns tab-separated rows into columns, for `Index.table`.

    r1  s7  +  40        ["r1", "r1"]  ["s7", "s9"]  ["+", "-"]  [40, 2]
    r1  s9  -  2         a field that repeats the one above it is the same object
"""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdlib cimport strtod
from libc.string cimport memcmp

from nength_cli.native._buffer cimport Buffer, address, append, push64
from nength_cli.native.machine cimport u8, u64


cdef struct Field:
    const u8* start
    u64 size


cdef class Columns:
    cdef readonly list columns  # a list of text, or a Buffer of 64-bit numbers
    cdef bytes kinds
    cdef Buffer above

    def __init__(self, bytes kinds):
        """A kind is s for text, i for whole numbers, and f for others, of which * is not a number."""
        self.kinds, self.above, self.columns = kinds, Buffer(), [[] if kind == 115 else Buffer() for kind in kinds]

    def write(self, rows):
        """Takes whole rows. Returns False at one with too few or too many fields."""
        cdef const u8* at = <u8*>address(rows, 1)
        cdef const u8* end = at + <u64>len(rows)
        cdef const u8* kinds = self.kinds
        cdef const u8* start
        cdef u64 i, number, count = len(self.kinds)
        cdef Field* above = <Field*>self.above.zeroed(count * sizeof(Field))
        cdef double real
        cdef list texts
        while at < end:
            for i in range(count):
                start, number = at, 0
                while at < end and at[0] != 9 and at[0] != 10:
                    number, at = 10 * number + at[0] - 48, at + 1
                if at == end or (at[0] == 10) != (i + 1 == count):
                    return False
                if kinds[i] == 105:
                    push64(<Buffer>self.columns[i], number)
                elif kinds[i] == 102:
                    real = float("nan") if start[0] == 42 else strtod(<char*>start, NULL)
                    append(<Buffer>self.columns[i], &real, 8)
                else:
                    texts = <list>self.columns[i]
                    if above[i].size == <u64>(at - start) > 0 and not memcmp(above[i].start, start, at - start):
                        texts.append(texts[len(texts) - 1])
                    else:
                        texts.append(PyUnicode_DecodeUTF8(<char*>start, at - start, "surrogateescape"))
                    above[i] = Field(start, at - start)
                at += 1
        return True
