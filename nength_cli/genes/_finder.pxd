from nength_cli.align._alignment cimport Alignment
from nength_cli.align._letters cimport Letters
from nength_cli.align._local cimport ANY_LOSS, Effort, LocalAligner
from nength_cli.genes._leads cimport Lead, Leads
from nength_cli.native._memo cimport Memo
from nength_cli.native.machine cimport i64, u64

cdef enum:
    DROP = 110  # the most that a score may fall within a hit, as blastn's 100 bits


cdef struct Anchor:
    u64 done  # letters of the gene
    u64 bases  # of an alignment


cdef class Finder:
    cdef readonly Letters letters
    cdef Leads leads
    cdef LocalAligner aligner
    cdef Alignment part
    cdef Memo diagonals
    cdef u64 at, length, size  # of the gene, and of its words
    cdef i64 least_score
    cdef double least_identity, least_coverage
    cdef bint gave_up
    cdef list hits
    cdef void begin(self) noexcept nogil
    cdef int follow(self, Lead lead) except -1 nogil
    cdef i64 reach(self, Lead lead, Alignment alignment, bint keeps) except -1 nogil
    cdef bint is_promising(self, u64 letters) noexcept nogil
    cdef int is_likely(self, Lead lead) except -1 nogil
    cdef bint firmer_anchor(self, Alignment alignment, u64 done, Anchor* found) noexcept nogil
    cdef int keep_parts(self, Alignment alignment) except -1 nogil
    cdef int keep_if_enough(self, i64 score, i64 bases_before) except -1 nogil
    cdef tuple place(self, i64 bases_before)


cdef inline Effort full_effort() noexcept nogil:
    return Effort(DROP, 0, ANY_LOSS)
