"""FASTA: the graph's bases of each match, under a region that `extract` takes.

    >read7 >a>b:12-30
    CATCAGTTCGACTGGAACC
"""

from nength_cli.align._alignment cimport Step, bases_taken, step_count
from nength_cli.align.hamming cimport label_of
from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._segments cimport Side, side_of
from nength_cli.index._states cimport ANY_COST, COST_BITS
from nength_cli.native.machine cimport u8, u64
from nength_cli.native.text cimport put_byte, put_number, put_padded
from nength_cli.report._report cimport rank_of
from nength_cli.report._walks cimport WalkReport
from nength_cli.report.formats._gaf cimport put_sides
from nength_cli.search._receiver cimport Match

cdef enum:
    LINE = 60


cdef class Fasta(WalkReport):
    cdef bytes alphabet
    cdef const u8* spelling  # of each label

    def __init__(self, view, output, letters, str alphabet):
        super().__init__(view, output, letters)
        self.alphabet = alphabet.encode("latin-1", "replace").ljust(1 << 16, b"N")
        self.spelling = self.alphabet

    cdef int write(self, Batch batch, const Match* match, const u64* terminals, u64 count) except -1 nogil:
        cdef Side side
        cdef u64 i
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        for i in range(count):
            side_of(self.segments, terminals[i] >> COST_BITS, &side)
            if self.output.open_row(rank_of(self.segments, side.number >> 1), terminals[i] & ANY_COST):
                self.align(batch, match, terminals[i])
                self.put_record(batch.reads + match.read, batch.names)
        return 0

    cdef int put_record(self, const Read* read, const u8* names) except -1 nogil:
        cdef const Step* steps = <Step*>self.alignment.steps.data
        cdef u64 i, offset, done = 0
        put_byte(self.output.text, c">")
        put_padded(self.output.text, names + read.name, read.name_size)
        put_byte(self.output.text, c" ")
        put_sides(self.output.text, self.alignment)
        put_byte(self.output.text, c":")
        put_number(self.output.text, steps.entry + 1)
        put_byte(self.output.text, c"-")
        put_number(self.output.text, steps.entry + bases_taken(self.alignment))
        for i in range(step_count(self.alignment)):
            for offset in range(steps[i].entry, steps[i].stop):
                if done % LINE == 0:
                    put_byte(self.output.text, c"\n")
                put_byte(self.output.text, self.spelling[label_of(self.segments, &steps[i].side, offset)])
                done += 1
        put_byte(self.output.text, c"\n")
        return self.output.close_row()
