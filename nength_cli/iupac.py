"""The IUPAC codes for bases."""

STANDS_FOR = {
    "A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT",
    "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip

_CODES, _COMPLEMENTS = b"ACGTURYSWKMBDHV", b"TGCAAYRSWMKVHDB"

# For bytes.translate. It keeps the case, and leaves any other byte as it is.
COMPLEMENTS = bytes.maketrans(_CODES + _CODES.lower(), _COMPLEMENTS + _COMPLEMENTS.lower())
