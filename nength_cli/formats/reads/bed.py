"""BED, also as R and spreadsheets write it: with quotes, commas, a header, row names, or 1e+05 for 100000."""

import os
import re
from collections.abc import Container, Iterator
from fractions import Fraction
from typing import NamedTuple

from nength_cli.errors import NengthError, shown, warn
from nength_cli.formats.reads import sheets
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.other_kinds import refuse_other_kinds

_STRANDS = {b"+": False, b"-": True, "\u2212".encode(): True}


class Interval(NamedTuple):
    where: str
    path: bytes
    start: int
    stop: int
    name: list[bytes]  # column 4, if there is one
    reverse: bool


def read_bed(source: Input, paths: Container[bytes]) -> Iterator[Interval]:
    refuse_other_kinds(source.start, source.name)
    is_first, warned = True, False
    for number, line in enumerate(source.lines(), 1):
        if not line.strip(b" \t\r,;") or line.startswith((b"#", b"track ", b"browser ")):
            continue
        where, fields = f"{source.name}, line {number}", _fields(line)
        if len(fields) > 3 and fields[0] not in paths and fields[1] in paths:
            del fields[0]
        ends = [_position(field) for field in fields[1:3]]
        may_be_header, is_first = is_first, False
        if may_be_header and fields[0] not in paths and re.search(rb"(?i)start|begin|from", b"".join(fields[1:3])):
            continue
        if len(ends) < 2 or not 0 <= ends[0] <= ends[1]:
            raise NengthError(f"{where}: {shown(line)} is not BED, which has a path, a start and an end")
        places = [i for i in (5, 4, 3, *range(6, len(fields))) if i < len(fields) and fields[i] in _STRANDS]
        column = None if fields[5:6] == [b"."] or not places else places[0]
        if column not in (None, 5) and not warned:
            warn(
                f"{where}: BED has its strand in column 6, and this file seems to have it in "
                f"column {places[0] + 1}, which is used"
            )
            warned = True
        reverse = column is not None and _STRANDS[fields[column]]
        yield Interval(where, fields[0], ends[0], ends[1], fields[3:4] * (column != 3), reverse)


def _fields(line: bytes) -> list[bytes]:
    if b"\t" in line and b'"' not in line:
        return [field.strip() for field in line.rstrip().split(b"\t")]
    text = os.fsdecode(line.rstrip())
    rows = [sheets.split(text, delimiter) for delimiter in ("\t" if "\t" in text else " ;,")]
    return list(map(os.fsencode, next((row for row in rows if len(row) > 2), rows[0])))


def _position(field: bytes) -> int:
    """-1 for what is none."""
    if field.isdigit():
        return int(field[:30])
    if not re.fullmatch(rb"(\d{1,3}(,\d{3}){1,6}|\d{1,20})(\.\d{0,20})?([eE]\+?\d\d?)?", field):
        return -1
    number = Fraction(field.replace(b",", b"").decode())
    return int(number) if number.denominator == 1 else -1
