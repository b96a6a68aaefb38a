"""Text files of kinds that are not read where they were given, so that an error can name the kind and what to do."""

import re

from nength_cli.errors import NengthError

_AS_FASTA = "convert it to FASTA, for example with `seqret` or Biopython"
_KINDS = [
    (rb"##fileformat=VCF|#CHROM\tPOS\t", "a VCF; give it beside its reference: `nength build REFERENCE.fa --vcf FILE`"),
    (rb"\d+\t\d+\t\d+(\t\d+)?\r?\nNODE\t", "a Velvet LastGraph; convert it to GFA with `Bandage reduce`"),
    (rb"HT\tVN:i:", "an ASQG graph; convert it to GFA with `Bandage reduce`"),
    (rb"##gff-version", "GFF, which holds annotations; give the genome's FASTA, or convert its features to BED"),
    (rb"LOCUS {2,}\S", f"a GenBank file; {_AS_FASTA}"),
    (rb"ID   \S.*\r?\n(XX|AC)\b", f"an EMBL or UniProt file; {_AS_FASTA}"),
    (rb"CLUSTAL |MUSCLE \(|# STOCKHOLM|#NEXUS|##maf ", f"an alignment that is not FASTA; {_AS_FASTA}"),
    (rb"(?i:\s*<(!doctype html|html))", "a web page, as a failed download leaves; fetch the raw file"),
    (rb"version https://git-lfs", "a Git LFS pointer, and not the file itself; run `git lfs pull`"),
    (rb"\{\\rtf|%PDF-", "a document; save it as plain text"),
]
# An edge list can look like these, so they are named only where it cannot be one.
_TABLES = [
    (rb"\S+(\t\d+){3}\t[-+*]\t\S+(\t[\d*]+){6}", "PAF or GAF, which holds alignments and no sequences"),
    (rb"\S+\t[^\t]+\t\S+\t\d+\t\d+\t\S+\t[-+.?]\t[012.]\t", "GFF or GTF, which holds annotations and no sequences"),
    (rb"\S+(\t\d+){4}\r?$", "a FASTA's .fai index; give the FASTA itself"),
    (rb"\S+\t\d+\t\d+(\t|\r?$)", "BED, which has no sequences; `nength extract INDEX --bed FILE` gives them"),
]


def refuse_other_kinds(start: bytes, name: str, tables: bool = False) -> None:
    kinds = [kind for pattern, kind in _KINDS if re.match(pattern, start)]
    if tables:
        first = next((line for line in start.split(b"\n", 200) if line and not line.startswith((b"#", b"track "))), b"")
        kinds += [kind for pattern, kind in _TABLES if re.match(pattern, first)]
    if kinds:
        raise NengthError(f"{name} is {kinds[0]}")
