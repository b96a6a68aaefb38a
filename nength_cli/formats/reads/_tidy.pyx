"""From queries as people write them to the letters that are searched for, whatever file or call they came from.

    GACTTGCATC GGATC-AGTCANNN        Spaces and an alignment's gaps are no letters. With a PAM, the Ns that hold
    GACTTGCATCGGATCAGTCA NGG         its place go, and the query is written once with each PAM.

What looks like a mistake is counted in `doubts`, and jobs/hints.py says so.
"""

cimport cython

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.native._buffer cimport Buffer, append, extend
from nength_cli.native.machine cimport count_bits, u8, u64

from nength_cli.iupac import STANDS_FOR, mask_of

cdef enum:
    GUIDE = 20  # letters; a query that is longer by a PAM's may have its own


cdef bytes coded(pam):
    return bytes([ord(code) if len(STANDS_FOR[code]) == 1 else PAM_CODES + mask_of(STANDS_FOR[code]) for code in pam])


@cython.final
cdef class Tidier:
    def __init__(self, str alphabet, str letters, pams5, pams, bint iupac):
        self.dna, self.iupac, self.doubts, self.text = alphabet == "dna", iupac, {}, Buffer()
        self.pams = [(coded(first), coded(last)) for first in pams5 or [""] for last in pams or [""]]
        self.variants, self.before, self.after = len(self.pams), len(self.pams[0][0]), len(self.pams[0][1])
        for byte in range(256):
            self.kinds[byte] = NO_LETTER if chr(byte) in " \t\r\n-" else STRANGER
        for mask in range(16):
            self.masks[PAM_CODES + mask] = mask
        for code, bases in STANDS_FOR.items():
            self.masks[ord(code)] = self.masks[ord(code.lower())] = mask_of(bases)
        for letter in "".join(STANDS_FOR) + "".join(STANDS_FOR).lower() if self.dna else letters:
            self.kinds[min(ord(letter), 255)] = CODE
        for letter in "ACGTUNacgtun":
            self.kinds[ord(letter)] = BASE

    cdef int tidy(self, Batch batch) except -1 nogil:
        cdef u64 i, j, kind, end = 0
        cdef u64[4] counts
        cdef u8* text = batch.text.data
        cdef Read* read
        for i in range(0 if batch.is_tidy else batch.count):
            read = batch.reads + i
            counts[BASE] = counts[CODE] = counts[STRANGER] = counts[NO_LETTER] = 0
            for j in range(read.at, read.at + read.length):
                kind, text[end] = self.kinds[text[j]], text[j]
                if batch.qualities.size:
                    batch.qualities.data[end] = batch.qualities.data[j]
                counts[kind] += 1
                end += kind != NO_LETTER
            read.length -= counts[NO_LETTER]
            read.at = end - read.length
            if counts[STRANGER] > (0 if self.dna else read.length // 2):
                with gil:
                    self.doubt("strangers", batch, read)
            elif not self.dna and counts[BASE] == read.length >= GUIDE:
                with gil:
                    self.doubt("nucleotides", batch, read)
        batch.text.size, batch.is_tidy = batch.text.size if batch.is_tidy else end, True
        return 0

    cdef int add_pams(self, Batch batch) except -1 nogil:
        cdef u64 i, j, first, length
        cdef const u8* given
        cdef u8* own
        cdef Read* read
        if not (self.before or self.after):
            return 0
        with gil:
            self.text.size = 0
            for i in range(batch.count):
                read = batch.reads + i
                first = self.placeholder(batch.text.data + read.at, read.length, False)
                given, length = batch.text.data + read.at + first, read.length - first
                length -= self.placeholder(given, length, True)
                if length == read.length and length >= GUIDE + self.before + self.after:
                    has_pam = self.has_pam(given, length, self.after > 0, False)
                    self.doubt("has its PAM" if has_pam else "long", batch, read)
                if length > 2 and not self.iupac and b"NN" in (given[:2].upper(), given[length - 2:length].upper()):
                    self.doubt("Ns at the other end", batch, read)
                read.at, read.length = self.text.size, self.before + length + self.after
                for prefix, suffix in self.pams:
                    append(self.text, <char*>prefix, self.before)
                    own = extend(self.text, length)
                    for j in range(length):
                        own[j] = min(given[j], PAM_CODES)
                    append(self.text, <char*>suffix, self.after)
            batch.text, self.text = self.text, batch.text
        return 0

    cdef u64 placeholder(self, const u8* text, u64 length, bint at_end):
        """How many letters at that end stand for the PAM: it written with a code, as in NGG or NNN, or fewer Ns.

        With `iupac` a guide may end in codes of its own, so they must be the PAM's or Ns. One or two such letters
        are often there by chance, and count only if they leave a guide of the usual length.
        """
        cdef u64 i, size = min(self.after if at_end else self.before, length), run = 0
        cdef const u8* place = text + length - size if at_end else text
        while run < size and text[length - 1 - run if at_end else run] | 32 == c"n":
            run += 1
        if self.iupac and size < 3 and length != GUIDE + size:
            return 0
        for i in range(size):
            if count_bits(self.masks[place[i]]) > 1 and self.has_pam(text, length, at_end, self.iupac):
                return size
        return 0 if self.iupac else run

    cdef bint has_pam(self, const u8* text, u64 length, bint at_end, bint literally):
        cdef u64 i, own, size = self.after if at_end else self.before
        cdef const u8* codes
        for pams in self.pams if length >= size else ():
            codes = <bytes>pams[at_end]
            for i in range(size):
                own = self.masks[text[length - size + i if at_end else i]]
                if not own & self.masks[codes[i]] or (literally and own != self.masks[codes[i]] and own != 15):
                    break
            else:
                return True
        return False

    cdef doubt(self, str kind, Batch batch, const Read* read):
        """Keeps the number of such queries, and the name and first letters of one."""
        if kind not in self.doubts:
            self.doubts[kind] = [0, batch.name(read - batch.reads), batch.sequence(read - batch.reads)[:1000]]
        self.doubts[kind][0] += 1
