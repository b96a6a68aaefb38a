"""Sheets of primer pairs: name, forward and reverse, as `seqkit amplicon` takes them or a spreadsheet saves them."""

import csv
import re
from typing import NamedTuple

from nength_cli.errors import NengthError, shown
from nength_cli.formats.streams.inputs import Input
from nength_cli.iupac import STANDS_FOR

_ENDS = re.compile(r"^5\W+|\W*3\W*$")  # 5'- and -3'
_HEADINGS = (
    r"(?!.*(seq|forw|rev|fwd|left|right)).*(name|id|pair|assay|amplicon|target|gene|locus)",
    r".*(forw|fwd|left|(?<!anti)sense)|(primer)?\W*(f|fw|for|1)\b",
    r".*(rev|right|antisense)|(primer)?\W*(r|rv|2)\b",
)


class Pair(NamedTuple):
    name: bytes
    forward: bytes
    reverse: bytes


def read_primers(source: Input) -> list[Pair]:
    lines = [(number, _decode(line)) for number, line in enumerate(source.lines(), 1)]
    lines = [(number, line) for number, line in lines if line.strip(" \t,;") and not re.match(r"\s*#|sep=.$", line)]
    rows = max(([_split(line, each) for _, line in lines] for each in "\t,; "), key=_pairs_in)
    first = next((i for i, row in enumerate(rows) if sum(map(_is_primer, row)) > 1), 0)
    titles = [i for i in range(first) if len(rows[i]) > 2 and not any(map(_is_primer, rows[i][1:]))]
    header = max([i for i in range(first) if _columns(rows[i])] or titles, default=-1)
    columns = (_columns(rows[header]) if header >= 0 else None) or [0, 1, 2]
    pairs = []
    for (number, line), row in list(zip(lines, rows, strict=True))[header + 1 :]:
        where = f"{source.name}, line {number}"
        if header >= 0 and row == rows[header]:
            continue
        if len(row) <= max(columns) or not all(row[column].strip() for column in columns):
            raise NengthError(f"{where}: {shown(line)} is not a name, a forward primer and a reverse primer")
        name, forward, reverse = (row[column] for column in columns)
        for primer in forward, reverse:
            if not _is_primer(primer, 1):
                odd = "".join(sorted(set(_cleaned(primer)) - set(STANDS_FOR)))
                raise NengthError(
                    f"{where}: the primer {shown(primer)} has {shown(odd)}, which is no base or IUPAC code"
                )
        pairs.append(Pair(" ".join(name.split()).encode(), _cleaned(forward).encode(), _cleaned(reverse).encode()))
    if not pairs:
        raise NengthError(f"{source.name} has no primers; a line has a name, a forward primer and a reverse primer")
    return pairs


def _decode(line: bytes) -> str:
    try:
        return line.decode().rstrip("\r").removeprefix("\ufeff")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace").rstrip("\r")


def _split(line: str, delimiter: str) -> list[str]:
    try:
        text = " ".join(line.split()) if delimiter == " " else line
        row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    if delimiter == " " and len(row) > 3 and _is_primer(row[3], 1):
        return [line]  # spaces inside primers and between them cannot be told apart
    return [field.strip().strip("'") for field in row]


def _pairs_in(rows: list[list[str]]) -> tuple[int, int]:
    return sum(len(row) > 2 and sum(map(_is_primer, row)) > 1 for row in rows), sum(len(row) > 1 for row in rows)


def _columns(row: list[str]) -> list[int] | None:
    names = [field.lower().replace("_", " ") for field in row]
    found = [next((i for i, name in enumerate(names) if re.match(heading, name)), -1) for heading in _HEADINGS]
    found[0] = found[0] if found[0] >= 0 else min(set(range(3)) - set(found[1:]))
    return found if min(found) >= 0 and len(set(found)) == 3 else None


def _cleaned(primer: str) -> str:
    return _ENDS.sub("", "".join(primer.split())).upper().replace("I", "N")  # inosine pairs with any base


def _is_primer(field: str, least: int = 4) -> bool:
    return len(text := _cleaned(field)) >= least and set(text) <= set(STANDS_FOR)
