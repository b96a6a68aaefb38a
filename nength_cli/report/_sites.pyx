"""The graph's bases of a match.

    query  GACTTGCA-TC        site  GACgTGCAaTC        those that match no letter are in lower case
"""

from nength_cli.align._alignment cimport INSERTION, MATCH, Step
from nength_cli.align.hamming cimport label_of
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u64
from nength_cli.native.text cimport put_byte
from nength_cli.report._walks cimport WalkReport
from nength_cli.search._receiver cimport Match


cdef class Sites(WalkReport):
    def __init__(self, view, output, letters, str alphabet):
        super().__init__(view, output, letters)
        spelled = alphabet.encode("latin-1", "replace").ljust(1 << 16, b"N")
        self.alphabet = spelled + spelled.lower()
        self.spelling = self.alphabet

    cdef int spell(self, Batch batch, const Match* match, u64 terminal, Buffer out) except -1 nogil:
        self.traceback.begin_match(batch.reads[match.read].at + match.start)
        self.align(batch, match, terminal)
        cdef const u64* runs = <u64*>self.alignment.runs.data
        cdef const Step* step = <Step*>self.alignment.steps.data
        cdef u64 i, _, offset = step.entry
        out.size = 0
        for i in range(self.alignment.runs.size // 8):
            for _ in range(0 if runs[i] & 3 == INSERTION else runs[i] >> 2):
                if offset == step.stop:
                    offset, step = step[1].entry, step + 1
                put_byte(out, self.spelling[(runs[i] & 3 != MATCH) << 16 | label_of(self.segments, &step.side, offset)])
                offset += 1
        return 0
