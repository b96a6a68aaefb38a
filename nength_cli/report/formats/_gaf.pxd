cimport cython

from nength_cli.align._alignment cimport Alignment
from nength_cli.align._letters cimport Letters
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u64


@cython.final
cdef class GafColumns:
    cdef Letters letters
    cdef bytes alphabet
    cdef const u8* spelling  # of each label
    cdef u8 case  # the bit that makes a letter lower case, or 0
    cdef int put_walk(self, Buffer out, Alignment alignment) except -1 nogil
    cdef int put_tags(self, Buffer out, Alignment alignment) except -1 nogil
    cdef inline u8 letter_at(self, u64 at) noexcept nogil


cdef int put_sides(Buffer out, Alignment alignment) except -1 nogil
