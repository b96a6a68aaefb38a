"""Tables of oligos, as spreadsheets, R and vendors write them. Primers and guides share these rules."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from nength_cli.iupac import CODE_OF_MASK, STANDS_FOR, mask_of

_EMPTY = re.compile(r"(?i)[-–—?.\s]*|[#<]?n[/.]?a[.>]?|nan|none|null|nil|n\.?d\.?|tb[acd]|n")  # noqa: RUF001
_ENDS = re.compile(r"^5[^\w/\[(+{]+|[^\w/\])}]*(?<!\d)3[^\w/\])]*$")  # 5'- and -3'
_DYES = r"(?:\d+-?)?(?:FAM|HEX|VIC|TET|JOE|ROX|NED|TAMRA|CY\d(?:\.5)?|BHQ-?\d?|MGB|NFQ|BIOTIN|BIO|PHOS|PO4|P|NH2)"
_LABELS = re.compile(rf"^(?:{_DYES}-)+|(?:-{_DYES})+$")
_BRACKETED = re.compile(r"/([^/]{2,})/|\[([^]]*)]|\(([^)]*)\)|\{([^}]*)}")
_MODIFIED_BASE = re.compile(r"[35I]?DEOXY([IU])|I(?!NV).*([ACGTU])|(?:5?-?ME-?D?|D|\+)([ACGTUI])|([A-Z])")


class Row(NamedTuple):
    number: int
    text: str
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def numbered(lines: Iterable[bytes]) -> Iterator[tuple[int, str]]:
    """Those that hold anything."""
    for number, raw in enumerate(lines, 1):
        try:
            line = raw.decode().removeprefix("\ufeff")
        except UnicodeDecodeError:
            line = raw.decode("cp1252", errors="replace")
        if line.strip(' \t\r,;"') and not re.match(r"sep=.\r?$", line):
            yield number, line.rstrip("\r")


def delimiter_of(lines: Sequence[str]) -> str:
    """The one that gives the most oligos beside other cells."""

    def worth(delimiter: str) -> tuple[int, int]:
        rows = [row for line in lines if len(row := split(line, delimiter)) > 1]
        return sum(any(map(is_oligo, row)) for row in rows), len(rows)

    return max("\t,; ", key=worth)


def split(line: str, delimiter: str) -> list[str]:
    try:
        text = " ".join(line.split()) if delimiter == " " else line
        row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip().strip("'") for cell in row]


def is_empty(cell: str) -> bool:
    return bool(_EMPTY.fullmatch(cell))


def bases_of(cell: str) -> str:
    """Without spaces, the marks of its ends, dyes and other modifications. Inosine pairs with any base."""
    text = _LABELS.sub("", _ENDS.sub("", "".join(cell.split())).upper())
    return re.sub(r"[*+-]", "", _BRACKETED.sub(_stands_for, text)).replace("I", "N")


def _stands_for(found: re.Match[str]) -> str:
    inside = next(each for each in found.groups() if each is not None)
    if re.fullmatch(r"[ACGT]([/,|]?[ACGT])+", inside) and (len(inside) < 4 or not inside.isalpha()):
        return CODE_OF_MASK[mask_of(re.sub(r"\W", "", inside))]  # a mix, such as [A/G]
    if re.fullmatch(r"[ACGT]+", inside):
        return inside
    base = _MODIFIED_BASE.fullmatch(inside)
    return "".join(filter(None, base.groups())) if base else ""


def is_oligo(cell: str, least: int = 4) -> bool:
    bases = bases_of(cell)
    plain = sum(map(bases.count, "ACGTU"))
    return len(bases) >= least and set(bases) <= set(STANDS_FOR) and 2 * plain > len(bases.strip("N"))


def is_near_oligo(cell: str) -> bool:
    """Also one with a slip in it, which is no heading."""
    bases = bases_of(cell)
    return is_oligo(cell) or (len(bases) >= 5 and sum(map(bases.count, "ACGTU")) >= 0.75 * len(bases))
