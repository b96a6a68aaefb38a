from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u64
from nength_cli.report._walks cimport WalkReport
from nength_cli.search._receiver cimport Match


cdef class Sites(WalkReport):
    cdef bytes alphabet
    cdef const u8* spelling
    cdef int spell(self, Batch batch, const Match* match, u64 terminal, Buffer out) except -1 nogil
