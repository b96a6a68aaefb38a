from nength_cli.align._alignment cimport Alignment
from nength_cli.align._traceback cimport Traceback
from nength_cli.align._wavefront cimport Wavefront
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native.machine cimport u64
from nength_cli.report._report cimport Report
from nength_cli.search._receiver cimport Match


cdef class WalkReport(Report):
    cdef Traceback traceback
    cdef Wavefront wavefront
    cdef Alignment alignment
    cdef int align(self, Batch batch, const Match* match, u64 terminal) except -1 nogil
