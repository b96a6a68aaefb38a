"""The fields of GFA records, in the dialects that real tools write."""

import re
from typing import NamedTuple

from nength_cli.errors import NengthError, shown
from nength_cli.graph.sequence_graph import INEXACT

STRANDS = {b"+": 0, b"-": 1}

_LEAST_FIELDS = {b"S": 3, b"L": 5, b"P": 3, b"W": 7, b"E": 8, b"O": 3, b"J": 5, b"C": 5}
_LONG_LINE = 4096
_LONGEST_OVERLAP = 2**31 - 1  # no segment is as long
_CIGAR = re.compile(rb"(\d+)([MIDNSHPX=])")
_WALK_STEP = re.compile(rb"[<>][^<>]*")
_PATH_SEPARATOR = re.compile(rb"(?<=[-+])([,;])")


class RecordError(Exception):
    """A fault in one record. Whoever knows the file and the line adds them."""

    def at(self, name: str, line: int) -> NengthError:
        return NengthError(f"{name}, line {line}: {self}")


class Overlap(NamedTuple):
    length: int  # or INEXACT
    of_tail: int  # the bases of each side that it takes
    of_head: int


def record(raw: bytes) -> tuple[bytes, list[bytes]]:
    """A line as it should have been written, and its fields."""
    line = raw.strip()
    fields = line.split(b"\t") if len(line) < _LONG_LINE else _split_long(line)
    if len(fields) < _LEAST_FIELDS.get(fields[0], 0) or line[1:2] == b" " or line[:1] == b"\xef":
        line = line.removeprefix(b"\xef\xbb\xbf")  # of a second file, joined on with cat
        if len(fields) == 2 and fields[0] == b"S" and raw.rstrip(b"\r").endswith(b"\t"):
            line, fields = line + b"\t", [*fields, b""]
        elif line[:1] != b"#":
            fields = line.split() or [b""]
            line = b"\t".join(fields)
        if line and len(fields) < _LEAST_FIELDS.get(fields[0], 0):
            raise RecordError(f"this {fields[0].decode()} line has too few fields; is the file cut short?")
    return line, fields


def _split_long(line: bytes) -> list[bytes]:
    """`find` is many times as fast as `split` over a long field."""
    fields, start = [], 0
    while (tab := line.find(b"\t", start)) >= 0:
        fields.append(line[start:tab])
        start = tab + 1
    return [*fields, line[start:]]


def is_path(fields: list[bytes]) -> bool:
    return fields[0] in (b"P", b"W", b"O") or (fields[0] == b"Z" and len(fields) > 6 and fields[6][:1] in b"<>*")


def is_rule(fields: list[bytes]) -> bool:
    return fields[0] == b"Q" and len(fields) > 2 and fields[2].startswith((b"<", b">"))


def path_name(fields: list[bytes]) -> bytes:
    return b"#".join(fields[1:4]) if fields[0] in (b"W", b"Z") else fields[1]


def group_items(fields: list[bytes]) -> list[bytes]:
    """Of an O or U line, whose spaces an editor may have turned into tabs."""
    return [item for field in fields[2:] if field[2:5:2] != b"::" or field[-1:] in STRANDS for item in field.split()]


def segment_sequence(fields: list[bytes]) -> int:
    """Which field of an S line holds the sequence. GFA 2 has the length before it."""
    if b" " in fields[2]:
        fields[2:3] = fields[2].split() or [b""]
    return 3 if len(fields) > 3 and fields[2].isdigit() else 2


def tag(fields: list[bytes], prefix: bytes) -> bytes | None:
    return next((field[len(prefix) :] for field in fields if field.startswith(prefix)), None)


def declared_length(fields: list[bytes]) -> int | None:
    text = fields[2] if fields[2].isdigit() else tag(fields[3:], b"LN:i:")
    return whole_number(text) if text else None


def whole_number(text: bytes) -> int:
    if not text.isdigit() or len(text) > 18:
        raise RecordError(f"{shown(text)} is not a position or a length")
    return int(text)


def distance(text: bytes) -> int:
    """Of a jump or a gap. It is 0 if it is not known, and less if the two sides overlap."""
    if text in (b"*", b""):
        return 0
    return -whole_number(text[1:]) if text[:1] == b"-" else whole_number(text.removeprefix(b"+"))


def overlap(cigar: bytes) -> Overlap:
    if cigar in (b"*", b"", b"OM"):  # spoa writes the letter O for zero
        return Overlap(0, 0, 0)
    operations = [(cigar, b"M")] if cigar.isdigit() else _CIGAR.findall(cigar.upper())
    if sum(len(count) + 1 for count, _ in operations) != len(cigar) + cigar.isdigit():
        raise RecordError(f"the overlap {shown(cigar)} is not a CIGAR such as 0M or 30M, or *")
    of_tail, of_head, inexact = (
        min(sum(whole_number(count) for count, kind in operations if kind in kinds), _LONGEST_OVERLAP)
        for kinds in (b"M=XDN", b"M=XIS", b"XDNISHP")
    )
    return Overlap(INEXACT if inexact else of_head, of_tail, of_head)


def dovetail(fields: list[bytes]) -> tuple[int, Overlap] | None:
    """For an E line that joins two ends: 1 if it runs against its written strands, and the overlap."""
    ends = []
    for reference, start, stop in (fields[2], *fields[4:6]), (fields[3], *fields[6:8]):
        if reference[-1:] not in STRANDS:
            raise RecordError(f"{shown(reference)} does not end with + or -")
        low, high = whole_number(start.rstrip(b"$")), whole_number(stop.rstrip(b"$"))
        prefix, suffix, size = low == 0, stop.endswith(b"$"), min(high - low, _LONGEST_OVERLAP)
        ends.append((suffix, prefix, size) if reference.endswith(b"-") else (prefix, suffix, size))
    (first_prefix, first_suffix, size), (second_prefix, second_suffix, other_size) = ends
    if not ((first_suffix and second_prefix) or (first_prefix and second_suffix)):
        return None
    alignment = b"".join(fields[8:9])
    is_cigar = (alignment[-1:].isalpha() or alignment[-1:] == b"=") and b":" not in alignment
    exact = 0 <= size == other_size and (not is_cigar or overlap(alignment).length == size)
    found = Overlap(size if exact else INEXACT, max(size, 0), max(other_size, 0))
    return int(not (first_suffix and second_prefix)), found


def path_steps(text: bytes) -> tuple[list[bytes], list[int]]:
    """A P line's steps, each a name and then + or -, and which of them follow a jump."""
    text = text.rstrip(b",")
    if text in (b"", b"*"):
        return [], []
    if b";" not in text and text.count(b",") == text.count(b"+,") + text.count(b"-,"):
        return text.split(b","), []
    pieces = _PATH_SEPARATOR.split(text)
    return pieces[::2], [step for step, mark in enumerate(pieces[1::2], 1) if mark == b";"]


def walk_steps(text: bytes) -> list[bytes]:
    """A W line's steps, each > or < and then a name."""
    if text != b"*" and text[:1] not in b"<>":
        raise RecordError(f"the walk {shown(text)} does not start with > or <")
    return _WALK_STEP.findall(text)
