"""The IUPAC codes for bases."""

STANDS_FOR = {
    "A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT",
    "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip

_CODES, _COMPLEMENTS = b"ACGTURYSWKMBDHV", b"TGCAAYRSWMKVHDB"

# For bytes.translate. It keeps the case, and leaves any other byte as it is.
COMPLEMENTS = bytes.maketrans(_CODES + _CODES.lower(), _COMPLEMENTS + _COMPLEMENTS.lower())


def mask_of(bases: str) -> int:
    """A bit for each, by bits 1 and 2 of its ASCII code: A 1, C 2, T 4 and G 8."""
    return sum({1 << (ord(base) >> 1 & 3) for base in bases})


CODE_OF_MASK = {mask_of(bases): code for code, bases in STANDS_FOR.items() if code != "U"}
