"""Sheets of primers: a pair a row, as `seqkit amplicon` takes them, or one primer a row, paired by their names."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from nength_cli.errors import NengthError, counted, shown, warn
from nength_cli.formats.reads import sheets
from nength_cli.formats.reads.fasta import fasta_records
from nength_cli.formats.reads.sheets import Row, bases_of, is_empty, is_near_oligo, is_oligo
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.other_kinds import refuse_other_kinds
from nength_cli.iupac import STANDS_FOR

_NAME = r"(?!.*(seq|forw|rev|fwd|left|right)).*(name|id\b|pair|assay|amplicon|target|gene|locus|sample)"
_SIDES = (
    r".*(forw|fwd|left|(?<!anti)sense|\b(f|fw|for)\d?\b)|(primer|seq\w*|oligo)? ?1\b",
    r".*(rev|right|antisense|\b(r|rv)\d?\b)|(primer|seq\w*|oligo)? ?2\b",
)
_NO_PRIMER = r"(?!.*primer).*(amplicon|product|template|target)|"
_NO_PRIMER += r".*(index|barcode|\b(bc|mid|i5|i7|tag|tail|pad)\b|adapt|linker|probe|internal)"
_SIDE_IN_NAME = re.compile(
    r"(?i)(.*?)[-_. ]?(?:(left|forward|fwd|for|fw|f)|(right|reverse|rev|rv|r)|(probe|p))(\d*)(?:[-_.]?alt\w*|_\d+)?"
)
_LONGEST = 100  # an oligo that is longer is a product


class Pair(NamedTuple):
    name: bytes
    forward: bytes
    reverse: bytes


def read_primers(source: Input) -> list[Pair]:
    refuse_other_kinds(source.start, source.name)
    headings, rows = _rows(source)
    if not rows:
        raise NengthError(f"{source.name} has no primers; a line has a name, a forward primer and a reverse primer")
    columns = range(max(len(row.cells) for row in rows))
    headings += [""] * (len(columns) - len(headings))
    oligos = [column for column in columns if _holds_primers(rows, column)]
    if oligos[:1] == [0] and (
        re.match(_NAME, headings[0]) or (len(oligos) > 2 and max(len(row.cells[0]) for row in rows) < 12)
    ):
        del oligos[0]  # genes such as GATA and CAT
    primers = [column for column in oligos if not re.match(_NO_PRIMER, headings[column])]
    sides = _by_headings(source.name, headings, primers) or primers
    if len(sides) == 1 and (pairs := _paired_by_name(source.name, rows, sides[0])):
        return pairs
    if len(sides) > 2:
        warn(
            f"{source.name}: columns {', '.join(str(each + 1) for each in sides)} could all be primers, and the first "
            "two are taken. If one is a probe or a barcode, add a header that says which are `forward` and `reverse`"
        )
    sides = sides[:2] if len(sides) > 1 else [1, 2]
    others = [column for column in columns if column not in [*oligos, *sides]]
    named = [column for column in others if re.match(_NAME, headings[column])] or others
    return [
        Pair(_name(source.name, row, named[:1]), *(_primer(source.name, row, side) for side in sides)) for row in rows
    ]


def _rows(source: Input) -> tuple[list[str], list[Row]]:
    """The headings, in lower case with spaces between their words, and the rows of primers."""
    if source.start.lstrip().startswith(b">"):
        records = [
            (line, header.decode(errors="replace"), bases.decode(errors="replace"))
            for line, header, bases in fasta_records(source)
        ]
        return [], [Row(line, header, ["".join(header.split()[:1]), bases]) for line, header, bases in records]
    lines = list(sheets.numbered(source.lines()))
    delimiter = sheets.delimiter_of([line for _, line in lines if not line.lstrip().startswith("#")])
    rows = [
        Row(number, line, sheets.split(line.lstrip("# ") if line[0] == "#" else line, delimiter))
        for number, line in lines
    ]
    is_comment = [row.text.lstrip().startswith("#") for row in rows]
    first = next((i for i, row in enumerate(rows) if not is_comment[i] and _is_data(row)), len(rows))
    header = max(rows[:first][::-1], key=_heading_count, default=None)
    headings = [_words(cell) for cell in header.cells] if header and _heading_count(header) else []
    data = [row for row, comment in zip(rows[first:], is_comment[first:], strict=True) if not comment]
    data = [row for row in data if not header or row.cells != header.cells]
    if data and len(headings) == len(data[0].cells) - 1 and data[0].cells[0].isdigit():
        headings.insert(0, "")  # R's row names have no heading
    for row, comment in zip(rows[:first], is_comment, strict=False):
        if not (comment or headings) and len(row.cells) > 2 and not any(row.cells[1:]):
            warn(f"{source.name}, line {row.number}: {shown(row.text)} has no primers, and is taken for a title")
    if delimiter == " " and not headings:
        for row in (row for row in data if len(row.cells) > 3 and all(is_oligo(cell, 1) for cell in row.cells[1:4])):
            if min(map(len, row.cells[1:4])) < 15:
                raise NengthError(
                    f"{source.name}, line {row.number}: spaces inside primers and between them cannot be told apart; "
                    "part the columns with tabs or commas"
                )
    return headings, data


def _is_data(row: Row) -> bool:
    cells = row.cells[1:] if len(row.cells) > 1 and not is_oligo(row.cells[0], 12) else row.cells
    if any(map(is_near_oligo, cells)) and not (_heading_count(row) > 1 and max(map(len, cells)) < 8):
        return True
    return (
        len(cells) > 1
        and all(cell and (is_empty(cell) or set(cell) <= set(STANDS_FOR)) for cell in cells[:2])
        and not _heading_count(row) > 1
    )


def _words(cell: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^[FR])(?=Primer)", " ", cell)).lower().strip()


def _heading_count(row: Row) -> int:
    patterns = (_NAME, *_SIDES, _NO_PRIMER, ".*(seq|primer|oligo)")
    count = sum(any(re.match(pattern, _words(cell)) for pattern in patterns) for cell in row.cells)
    return count if sum(map(bool, row.cells)) > 1 else 0


def _holds_primers(rows: list[Row], column: int) -> bool:
    cells = [cell for row in rows if not is_empty(cell := row.cell(column))]
    return 2 * sum(is_near_oligo(cell) and len(bases_of(cell)) <= _LONGEST for cell in cells) > len(cells)


def _by_headings(source: str, headings: list[str], primers: list[int]) -> list[int] | None:
    sides = []
    for pattern in _SIDES:
        fitting = [
            i for i, heading in enumerate(headings) if re.match(pattern, heading) and not re.match(_NO_PRIMER, heading)
        ]
        found = [column for column in fitting if column in primers] or fitting[:1]
        found = [column for column in found if "primer" in headings[column]] or found
        if len(found) > 1:
            raise NengthError(
                f"{source}: the columns {' and '.join(shown(headings[each]) for each in found)} could each be the same "
                "primer; rename or remove all but one"
            )
        sides += found
    return sides if len(set(sides)) == 2 and (len(primers) != 1 or primers[0] in sides) else None


def _name(source: str, row: Row, columns: list[int]) -> bytes:
    name = " ".join(row.cell(columns[0]).split()) if columns else str(row.number)
    if not name:
        raise NengthError(f"{source}, line {row.number}: {shown(row.text)} has no name")
    return name.encode()


def _primer(source: str, row: Row, column: int) -> bytes:
    cell, where = row.cell(column), f"{source}, line {row.number}"
    if is_empty(cell) or not bases_of(cell):
        raise NengthError(
            f"{where}: {shown(row.text)} has no primer in column {column + 1}. A row is a name, a forward primer and "
            "a reverse primer; or one primer, whose name ends in _F or _R, or in _LEFT or _RIGHT"
        )
    if odd := "".join(sorted(set(bases_of(cell)) - set(STANDS_FOR))):
        raise NengthError(f"{where}: the primer {shown(cell)} has {shown(odd)}, which is no base or IUPAC code")
    return bases_of(cell).encode()


def _paired_by_name(source: str, rows: list[Row], column: int) -> list[Pair]:
    """Each forward primer of a name goes with each reverse one. Nothing if the names do not say which is which."""
    named = max(_namings(rows, column), key=lambda found: sum(bool(each and each[1]) for each in found), default=[])
    if 2 * sum(map(bool, named)) <= len(rows) or all(parts[4] for parts in named if parts):
        return []
    groups: dict[str, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for row, parts in zip(rows, named, strict=True):
        if not parts:
            raise NengthError(f"{source}, line {row.number}: the name in {shown(row.text)} does not end in _F or _R")
        if not parts[4]:
            groups[parts[1] + parts[5]][bool(parts[3])].append(row)
    if probes := sum(bool(parts and parts[4]) for parts in named):
        warn(f"{source}: {counted(probes, 'probe')} left out, since only primers make a product")
    if sorted(tuple(map(len, sides)) for sides in groups.values()) == [(0, 1), (1, 0)]:  # such as 515F and 806R
        one, other = groups.values()
        groups = {"-".join(groups): (one[0] + other[0], one[1] + other[1])}
    for name, (forward, reverse) in groups.items():
        if not (forward and reverse):
            raise NengthError(
                f"{source}, line {(forward or reverse)[0].number}: {shown(name)} has no "
                f"{'reverse' if forward else 'forward'} primer; the two of a pair differ only in _F and _R, "
                "or _LEFT and _RIGHT"
            )
    return [
        Pair((name or "pair").encode(), _primer(source, one, column), _primer(source, other, column))
        for name, sides in groups.items()
        for one, other in product(*sides)
    ]


def _namings(rows: list[Row], primers: int) -> Iterator[list[re.Match[str] | None]]:
    """By each column, and then by the first with a later one that may hold the direction."""
    others = [column for column in range(len(rows[0].cells)) if column != primers]
    for columns in [[column] for column in others] + [[others[0], column] for column in others[1:]]:
        yield [_SIDE_IN_NAME.fullmatch("_".join(" ".join(row.cell(each).split()) for each in columns)) for row in rows]
