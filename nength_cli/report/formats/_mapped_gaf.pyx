"""GAF from `map`: a row for each part of each read that has a place.

    r/1  150  0  140  +  >a>b  310  42  182  139  140  60  NM:i:1  cg:Z:...  cs:Z:...  AS:i:135  tp:A:P  fn:Z:r/2
"""

from nength_cli.align._alignment cimport Alignment
from nength_cli.mapping._candidates cimport SECONDARY, Candidate, Candidates, Choice, candidate
from nength_cli.mapping._mapper cimport Origin, Sink
from nength_cli.native._buffer cimport append
from nength_cli.native.machine cimport u64
from nength_cli.native.text cimport put, put_byte, put_column, put_number
from nength_cli.report.formats._gaf cimport GafColumns


cdef class MappedGaf(Sink):
    cdef GafColumns columns
    cdef Alignment alignment

    def __init__(self, GafColumns columns, segments):
        self.columns, self.alignment = columns, Alignment(segments)

    cdef int write(self, const Origin* origins, Candidates first, Candidates second, bint is_proper) except -1 nogil:
        self.proper += 2 * is_proper
        if second is None:
            return self.put_rows(first, origins, NULL, NULL)
        self.put_rows(first, origins, b"\tfn:Z:", origins + 1)
        return self.put_rows(second, origins + 1, b"\tfp:Z:", origins)

    cdef int put_rows(self, Candidates read, const Origin* origin, const char* tag, const Origin* mate) except -1 nogil:
        cdef const Choice* chosen = <Choice*>read.chosen.data
        cdef const Candidate* own
        cdef u64 i
        self.mapped += read.chosen.size > 0
        self.sure += read.chosen.size > 0 and chosen.quality >= 30
        for i in range(read.chosen.size // sizeof(Choice)):
            own = candidate(read, chosen[i].candidate)
            read.load(chosen[i].candidate, self.alignment)
            append(self.text, origin.name, origin.name_size)
            put_column(self.text, read.length)
            put_column(self.text, own.start)
            put_column(self.text, own.stop)
            put(self.text, b"\t+\t")
            self.columns.put_walk(self.text, self.alignment)
            put_column(self.text, chosen[i].quality)
            self.columns.put_tags(self.text, self.alignment)
            put(self.text, b"\tAS:i:")
            put_number(self.text, own.score)
            put(self.text, <char*>b"\ttp:A:S" if chosen[i].kind == SECONDARY else <char*>b"\ttp:A:P")
            if mate:
                put(self.text, tag)
                append(self.text, mate.name, mate.name_size)
            put_byte(self.text, c"\n")
        return 0
