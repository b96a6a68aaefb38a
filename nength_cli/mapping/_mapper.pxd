from nength_cli.formats.reads._reads cimport Read
from nength_cli.mapping._candidates cimport Candidates
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u64


cdef struct Origin:  # of a read: its record, in its own batch
    const Read* read
    const u8* name
    u64 name_size
    const u8* raw
    const u8* qualities


cdef class Sink:
    cdef readonly Buffer text
    cdef readonly u64 mapped, sure, proper  # reads
    cdef bint is_on_reference
    cdef int write(self, const Origin* origins, Candidates first, Candidates second, bint is_proper) except -1 nogil
