cimport cython

from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport i64, u8, u32, u64


@cython.final
cdef class Names:
    cdef readonly Buffer text, starts
    cdef readonly u64 count
    cdef Buffer by_value, slots
    cdef u64 lowest, hashed, most
    cdef i64 intern(self, const u8* name, u64 size) except -1
    cdef u32* slot(self, const u8* name, u64 size) noexcept
    cdef int grow_slots(self) except -1


@cython.final
cdef class Table:
    cdef readonly Names names
    cdef readonly Buffer places, defined, text, starts, links, kinds, segment_notes, link_notes
    cdef readonly u64 bases
    cdef public u64 line
    cdef i64 number(self, const u8* name, u64 size) except -1
    cdef int define(self, u64 number, const u8* sequence, u64 size, u64 length) except -1
    cdef int link(self, u32 tail, u32 head, int overlap) except -1


cdef inline i64 known_number(Names names, u64 value) noexcept:
    """The number of the name that is this value in decimal, if that is quick to tell, or -1."""
    value -= names.lowest
    return <i64>(<u32*>names.by_value.data)[value] - 1 if value < names.by_value.size // 4 else -1
