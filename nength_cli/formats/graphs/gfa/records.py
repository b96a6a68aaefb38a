"""The fields of GFA records, in the dialects that real tools write."""

import re
from collections.abc import Iterator

from nength_cli.errors import NengthError, shown
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.sequence_graph import INEXACT

STRANDS = {b"+": 0, b"-": 1}

_LEAST_FIELDS = {b"S": 3, b"L": 5, b"P": 3, b"W": 7, b"E": 9, b"O": 3, b"J": 5, b"C": 5}
_CIGAR = re.compile(rb"(\d+)([MIDNSHPX=])", re.IGNORECASE)
_WALK_STEP = re.compile(rb"[<>][^<>]*")
_PATH_SEPARATOR = re.compile(rb"(?<=[-+])([,;])")


class RecordError(Exception):
    """A fault in one record. Whoever knows the file and the line adds them."""

    def at(self, name: str, line: int) -> NengthError:
        return NengthError(f"{name}, line {line}: {self}")


def records(source: Input) -> Iterator[tuple[int, bytes, list[bytes]]]:
    """The number, text and fields of each line that is not blank."""
    for number, raw in enumerate(source.lines(), 1):
        line = raw.strip()
        fields = line.split(b"\t")
        if len(fields) < _LEAST_FIELDS.get(fields[0], 0) or line[1:2] == b" " or line[:1] == b"\xef":
            line = line.removeprefix(b"\xef\xbb\xbf")  # of a second file, joined on with cat
            if len(fields) == 2 and fields[0] == b"S" and raw.rstrip(b"\r").endswith(b"\t"):
                line, fields = line + b"\t", [*fields, b""]
            elif line[:1] != b"#":
                fields = line.split()
                line = b"\t".join(fields)
            if line and len(fields) < _LEAST_FIELDS.get(fields[0], 0):
                fault = f"this {fields[0].decode()} line has too few fields; is the file cut short?"
                raise RecordError(fault).at(source.name, number)
        if line:
            yield number, line, fields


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


def overlap_length(cigar: bytes) -> int:
    if cigar in (b"*", b"", b"OM"):  # spoa writes the letter O for zero
        return 0
    if cigar.isdigit():
        return whole_number(cigar)
    operations = _CIGAR.findall(cigar)
    if sum(len(count) + 1 for count, _ in operations) != len(cigar):
        raise RecordError(f"the overlap {shown(cigar)} is not a CIGAR such as 0M or 30M, or *")
    if any(kind not in b"Mm=" and whole_number(count) for count, kind in operations):
        return INEXACT
    return min(sum(whole_number(count) for count, _ in operations), 1 << 40)


def dovetail(fields: list[bytes]) -> tuple[int, int] | None:
    """For an E line that joins two ends: 1 if it runs against its written strands, and the overlap."""
    ends = []
    for reference, start, stop in (fields[2], *fields[4:6]), (fields[3], *fields[6:8]):
        if reference[-1:] not in STRANDS:
            raise RecordError(f"{shown(reference)} does not end with + or -")
        low, high = whole_number(start.rstrip(b"$")), whole_number(stop.rstrip(b"$"))
        prefix, suffix = low == 0, stop.endswith(b"$")
        ends.append((suffix, prefix, high - low) if reference.endswith(b"-") else (prefix, suffix, high - low))
    (first_prefix, first_suffix, size), (second_prefix, second_suffix, other_size) = ends
    if not ((first_suffix and second_prefix) or (first_prefix and second_suffix)):
        return None
    is_trace = not fields[8][-1:].isalpha() and fields[8][-1:] != b"="
    exact = size == other_size and (is_trace or overlap_length(fields[8]) == size)
    return int(not (first_suffix and second_prefix)), size if exact else INEXACT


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
