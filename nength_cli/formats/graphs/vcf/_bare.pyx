"""Takes the genotypes off a VCF line whose samples have nothing else, as they are most of a panel's text.

    chr1  15  .  A  C  .  .  .  GT  0|1  ./0  1        site    chr1  15  .  A  C  .  .  .
                                                       rows    0 1 1    -1 0 0    1 -2 0

The rows are as cyvcf2 gives them: two alleles, and whether they are phased. A line with more alleles in a genotype, or
with anything unusual, is left whole for htslib, which then reads it or refuses it.
"""

cimport cython
from libc.stdint cimport int16_t
from libc.string cimport memchr, memcmp

from nength_cli.formats.graphs.vcf._alleles cimport ABSENT, NOT_CALLED
from nength_cli.native._buffer cimport address
from nength_cli.native.machine cimport i64, u8

import numpy as np

cdef enum:
    UNUSUAL = -3


@cython.final
cdef class BareGenotypes:
    cdef readonly object rows
    cdef object held
    cdef const u8* is_chosen
    cdef int16_t* out
    cdef i64 samples

    def __init__(self, is_chosen):
        """`rows` has one for each sample that is chosen. A spare one after them takes the others' calls."""
        chosen = sum(is_chosen)
        rows = np.zeros((chosen + 1, 3), np.int16)
        self.held, self.rows, self.samples = np.array(is_chosen, np.uint8), rows[:chosen], len(is_chosen)
        self.is_chosen, self.out = <u8*>address(self.held, 1), <int16_t*>address(rows, 2)

    def take(self, bytes line):
        """Fills `rows` and returns the length of the site, or returns 0. The line has no line end.

        The NUL that ends a bytes object fits no test here, so nothing past it is read.
        """
        cdef const u8* text = line
        cdef const u8* end = text + len(line)
        cdef const u8* at = text - 1
        cdef int16_t* row = self.out
        cdef i64 sample
        for _ in range(8):
            at = <const u8*>memchr(at + 1, c"\t", end - at - 1)
            if not at:
                return 0
        if end - at < 3 or memcmp(at, b"\tGT", 3):
            return 0
        cdef i64 site = at - text
        at += 3
        for sample in range(self.samples):
            if end - at > 4 and not memcmp(at, b"\t0|0", 4) and at[4] == c"\t":  # most are
                row[0], row[1], row[2], at = 0, 0, True, at + 4
            elif at[0] == c"\t":
                row[0] = allele_after(&at)
                row[2] = at[0] == c"|"
                row[1] = allele_after(&at) if row[2] or at[0] == c"/" else ABSENT
                if row[0] == UNUSUAL or row[1] == UNUSUAL:
                    return 0
            else:
                return 0
            row += 3 * self.is_chosen[sample]
        return site if at == end else 0


cdef inline int16_t allele_after(const u8** at) noexcept:
    """Moves past a separator and the allele. A fifth digit stays, where the caller expects a separator."""
    cdef const u8* text = at[0] + 1
    cdef int size = 0, number = 0
    if text[0] == c".":
        at[0] = text + 1
        return NOT_CALLED
    while size < 4 and c"0" <= text[size] <= c"9":
        number, size = 10 * number + text[size] - c"0", size + 1
    at[0] = text + size
    return number if size else UNUSUAL
