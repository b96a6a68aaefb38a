"""Where "what to match" meets "how to report". A mode knows only this of a report.

    Mode --- matches, in the order of the reads and then of their starts ---> Receiver

Every read gets at least one match, if only a miss from 0 to 0.
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native.machine cimport u64


cdef class Receiver:
    cdef int add(self, Batch batch, const Match* matches, u64 count, const u64* ends) except -1 nogil:
        with gil:
            raise NotImplementedError
