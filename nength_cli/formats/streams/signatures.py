"""What a file is, from its first bytes."""

import re

INDEX_MAGIC = b"\x89NENGTH\n"
PARTIAL_MAGIC = b"\x89NENGTP\n"
GBZ_MAGIC = b"GBZ "
GRAPH_FORMATS = ("gfa", "gbz", "fasta", "edgelist", "graphml", "gml", "json")

_COMPRESSIONS = {
    "gz": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\0",
    "zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}

# A pattern, then what the file is and what to run. Patterns are compiled only for a file that is not text.
_BINARY_KINDS = [
    (re.escape(INDEX_MAGIC), "a nength index; it goes first, as in `nength locate INDEX READS`"),
    (re.escape(PARTIAL_MAGIC), "a partial result; give it to `nength merge`"),
    (rb"BAM\x01|CRAM", "a BAM or CRAM file, which holds reads; search them with `nength locate INDEX READS`"),
    (GBZ_MAGIC, "a GBZ graph; index it with `nength build`"),
    (rb".{0,12}\x03GBZ", "a GBZ graph in vg's wrapping; convert it with `vg convert -f`"),
    (rb"7k7k", "a GBWT, which has paths but no sequences; give the GBZ"),
    (rb".{1,12}\x02VG", "a vg graph; convert it with `vg convert -f`"),
    (rb".{1,12}\x03GAM", "a GAM file; get its reads with `vg view -X`"),
    (rb"\x76\x80\xbd\xba", "an odgi graph; convert it with `odgi view -g -i`"),
    (rb"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as text"),
    (rb".{257}ustar", "a tar archive; unpack it"),
    (rb"7z\xbc\xaf|Rar!|\x04\x22\x4d\x18", "a 7z, RAR or LZ4 archive; unpack it"),
    (rb"\xd0\xcf\x11\xe0", "an Excel or Word file; save it as text"),
    (rb"%PDF-", "a PDF document; copy its sequences into a text file"),
    (rb"BCF[\2\4]", "a BCF file; give it beside its reference: `nength build REFERENCE.fa --vcf FILE`"),
    (rb"(BAI|CSI|TBI)\1", "the index of a BAM or VCF; give that file itself"),
    (rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43", "a 2bit genome; convert it with `twoBitToFa`"),
    (rb"NCBI\.sra", "an SRA archive; get its reads with `fasterq-dump`"),
    (rb"\x89HDF|\x8bPOD", "HDF5 or POD5, as raw nanopore signal is; call its bases first"),
    (rb"ABIF|\.sff", "a sequencer's trace file; convert it to FASTQ"),
    (rb"SQLite format", "an SQLite database; if it is from GBZ-base, give the GBZ"),
]
_BY_SUFFIX = {".vg": 6, ".pg": 6, ".xg": 6, ".hg": 6, ".og": 8}

_GFA_RECORD = (
    rb"H\s+\w\w:\w:|S\s+\S+\s+([A-Za-z=.]{2,}|\*\s+\w\w:\w:|\S\s+\w\w:\w:|\d+\s+[A-Za-z*])|S\t[^\t]+\t(\t|$)"
    rb"|[LJC]\s+\S+\s+[-+]\s+\S+\s+[-+]|P\s+\S+\s+\S+[-+](\s|$|,)|W(\s+\S+){5}\s+[<>]"
)


def compression(start: bytes) -> str | None:
    if start[:1] in b">@":
        return None
    return next((name for name, pattern in _COMPRESSIONS.items() if re.match(pattern, start)), None)


def is_gbz(start: bytes) -> bool:
    """Its version has zero bytes, which an edge from a vertex named GBZ has not."""
    return start.startswith(GBZ_MAGIC) and (b"\0" in start[4:16] or start == GBZ_MAGIC)


def alignment_kind(start: bytes) -> str | None:
    if start.startswith(b"BAM\x01") or (start.startswith(b"CRAM") and start[4:5] in b"\1\2\3\4" and len(start) > 5):
        return "bam" if start.startswith(b"BAM") else "cram"
    return "sam" if _is_sam(start.removeprefix(b"\xef\xbb\xbf").partition(b"\n")[0]) else None


def _is_sam(line: bytes) -> bool:
    """A header line, or with no header a record."""
    if b"\t" not in line:
        return False
    return bool(
        re.match(rb"@(HD|SQ|RG|PG)\t\w\w:|@CO\t|[^@>\s]\S*\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[A-Z=])+)\t\S+\t\d+\t", line)
    )


def binary_kind(start: bytes, path: str) -> str | None:
    """None for text."""
    if start.translate(None, b"\0\1\2\3\4\5\6\7") == start and not start.startswith((b"\x89N", b"\x76\x80")):
        return None
    for pattern, kind in _BINARY_KINDS:
        if re.match(pattern, start, re.DOTALL):
            return kind
    for suffix, number in _BY_SUFFIX.items():
        if path.endswith(suffix):
            return _BINARY_KINDS[number][1]
    return "binary data; if it is a graph from vg or odgi, convert it with `vg convert -f` or `odgi view -g -i`"


def text_kind(start: bytes) -> str:
    """One of empty, fasta, fastq, sam, graphml, gfa, and plain."""
    lines = [line for line in map(bytes.strip, start.split(b"\n")) if line and line[:1] not in b"#;"][:200]
    if not lines:
        return "plain" if start.strip() else "empty"
    if _is_sam(lines[0]):
        return "sam"
    if lines[0][:1] in b">@":
        return "fasta" if lines[0][:1] == b">" else "fastq"
    if lines[0].startswith((b"<?xml", b"<graphml", b"<!--")):
        return "graphml"
    # An edge list may well have a vertex named S, so a record must be one that no edge could be.
    records = [line for line in lines if line[1:2].isspace() and re.match(_GFA_RECORD, line)]
    if any(line[1:2] == b"\t" for line in records) or 2 * len(records) > len(lines):
        return "gfa"
    if records and all(line[1:2] in b" \t" for line in lines):
        return "gfa"
    segments = [line.split() for line in lines if line != b"H"]
    if all(len(fields) == 3 and fields[0] == b"S" and fields[2] in b"ACGTUNacgtun*" for fields in segments):
        return "gfa" if len({fields[1] for fields in segments}) == len(segments) > 0 else "plain"
    return "plain"


def network_kind(start: bytes) -> str | None:
    """For plain text: gml, json or dot, or None if it may be an edge list."""
    start = re.sub(rb"(?ms)^\s*(#[^\n]*|//[^\n]*|/\*.*?\*/)", b"", start).lstrip()
    if re.match(rb"((Creator|Version)\s[^\n]*\s+)*graph\s*\[", start):
        return "gml"
    if re.match(rb'\{\s*"[^"\n]*"\s*:', start):
        return "json"
    if re.match(rb"(?i)(strict\s+)?(di)?graph\b[^{\t]{0,200}\{", start) and re.search(rb"->|--|\}\s*$", start):
        return "dot"
    return None


def describe_file(start: bytes, path: str) -> str:
    """For a file that was given where an index belongs."""
    if compression(start):
        return "it is compressed; the index goes first, uncompressed, and `nength build GRAPH` makes one"
    if kind := binary_kind(start, path):
        return f"it is {kind}"
    return {
        "empty": "it is empty",
        "gfa": "it is a GFA graph; index it with `nength build`",
        "fasta": "it is FASTA; the index goes before the reads, and `nength build` makes one from a genome",
        "fastq": "it is FASTQ; the index goes first, as in `nength locate INDEX READS`",
    }.get(text_kind(start), "it is text; the index goes first, and `nength build GRAPH` makes one")
