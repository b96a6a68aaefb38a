from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u64


cdef struct Read:
    u64 name  # an offset in the batch's names
    u64 name_size
    u64 at  # an offset in the batch's text
    u64 length  # bytes; once the batch has been encoded, letters
    u64 start  # the record is raw[start:stop]
    u64 stop


cdef class Batch:
    cdef readonly u64 count
    cdef Buffer raw, made_names, records, text
    cdef const u8* names
    cdef Read* reads
    cdef void* encoder  # whatever last encoded this text
    cdef int clear(self) except -1 nogil
