cimport cython

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u64

cdef enum:  # the kinds of byte
    BASE  # or N
    CODE  # another letter of the index's alphabet
    STRANGER
    NO_LETTER

cdef enum:
    PAM_CODES = 128  # + a bit for each base: an ambiguity code of a PAM, which needs no --iupac


@cython.final
cdef class Tidier:
    cdef u8[256] kinds, masks
    cdef u64 before, after, variants
    cdef bint dna, iupac
    cdef list pams
    cdef Buffer text
    cdef readonly dict doubts
    cdef int tidy(self, Batch batch) except -1 nogil
    cdef int add_pams(self, Batch batch) except -1 nogil
    cdef u64 placeholder(self, const u8* text, u64 length, bint at_end)
    cdef bint has_pam(self, const u8* text, u64 length, bint at_end, bint literally)
    cdef doubt(self, str kind, Batch batch, const Read* read)
