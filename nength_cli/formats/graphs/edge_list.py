"""Edge lists: `tail head label`, in whatever dialect a script or a spreadsheet wrote them."""

import ast
import csv
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple

from nength_cli.errors import NengthError, shown, warn
from nength_cli.formats.graphs.stray_text import is_title, seeming
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.named_digraph import Entry, check_label

_TAILS = {"tail", "source", "src", "from", "start", "u", "node1", "vertex1", "parent", "origin"}
_HEADS = {"head", "target", "tgt", "dst", "dest", "destination", "to", "end", "v", "node2", "vertex2", "child", "sink"}
LABEL_NAMES = ("label", "edgelabel", "char", "character", "symbol", "letter", "base", "edge", "value", "interaction")
_DELIMITERS = "\t", ",", ";", " "  # the last stands for any run of spaces and tabs
_SAMPLE = 200
_ATTRIBUTES = re.compile(r"(.*?)[\t,; ]+(\{['\"].*\}|\{\})\s*")
_TUPLES = re.compile(r"(\(.*?\))[\t,; ]+(\(.*\))")  # the vertices of a grid
_STRING_OR_OBJECT = re.compile(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|<[^<>]*>""")
_NEEDS_QUOTES = re.compile(r"""[\s,;"'{]|^[#`]|^sep=|^$|^\ufeff""")

Columns = tuple[int, int, int]


class _Dialect(NamedTuple):
    delimiter: str
    columns: Columns | None  # if there is a header
    header_line: int


def label_among(attributes: Mapping[Any, Any], where: str) -> str:
    """An edge's attribute named label, or a synonym, or else its only one."""
    named = {str(key).lower().replace("_", ""): value for key, value in attributes.items()}
    found = [named[name] for name in LABEL_NAMES if name in named] or list(named.values()) * (len(named) == 1)
    if not found:
        raise NengthError(f"{where}: the edge has no attribute named label")
    return check_label(str(found[0]) if isinstance(found[0], int) else found[0], where)


def read_edge_list(source: Input) -> Iterator[Entry]:
    lines = ((number, line) for number, line in enumerate(map(_decode, source.lines()), 1) if line.strip())
    sample = list(islice(lines, _SAMPLE))
    dialect = _dialect(sample)
    if not dialect.columns:
        sample = _minding_title(sample, dialect, source.name)
    lone: list[str] = []
    has_edge = False
    for number, line in chain(sample, lines):
        if entry := _entry(number, line, dialect, source.name):
            has_edge = has_edge or len(entry) == 3
            if not has_edge and len(lone) < _SAMPLE:
                lone.append(entry[0])
            yield entry
    if lone and not has_edge:
        warn(f"{source.name} has no edge, so nothing will match: it seems to be {seeming(lone)}")


def _entry(number: int, line: str, dialect: _Dialect, source: str) -> Entry | None:
    delimiter, columns, header_line = dialect
    if line.lstrip().startswith(("#", "```")) or (number == 1 and line.startswith("sep=")):
        return None
    fields = _split(line, delimiter)
    if columns:
        if _columns(fields) or (number < header_line and _edge(fields, columns) is None):
            return None
        fields = _edge(fields, columns) or [fields[i] for i in columns if i < len(fields) and fields[i]]
    elif len(fields) != 3:
        fields = _irregular(line, fields, delimiter, f"{source}, line {number}")
    if len(fields) == 3 and fields[0] and fields[1]:
        label = fields[2] if len(fields[2]) == 1 else _label(line, fields[2], f"{source}, line {number}")
        return fields[0], fields[1], label
    if len(fields) > 1:
        raise NengthError(
            f"{source}, line {number}: {shown(line)} is neither `tail head label` nor one vertex; "
            "quote a name that holds the separator, or give --format if this is not an edge list"
        )
    return (fields[0],) if fields else None


def _minding_title(sample: list[tuple[int, str]], dialect: _Dialect, source: str) -> list[tuple[int, str]]:
    """Warns of a first line that looks like a title, and leaves it out if it cannot be read."""
    read: list[tuple[int, str, tuple[str, ...]]] = []
    for number, line in sample:
        try:
            if entry := _entry(number, line, dialect, source):
                read.append((number, line, entry[:2]))
        except NengthError:
            read.append((number, line, ()))
    if not read or any(len(ends) != 2 for *_, ends in read[1:]):
        return sample
    number, line, ends = read[0]
    if not is_title(line, ends, [name for *_, others in read[1:] for name in others]):
        return sample
    fate = ("is left out", "is read as a vertex", "is read as an edge")[len(ends)]
    warn(f"{source}, line {number}: {shown(line)} looks like a title, and {fate}; start a title with #")
    return [each for each in sample if ends or each[0] != number]


def _decode(line: bytes) -> str:
    try:
        return line.decode().rstrip("\r").removeprefix("\ufeff")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="surrogateescape").rstrip("\r")


def _dialect(sample: list[tuple[int, str]]) -> _Dialect:
    for number, line in sample[:20]:
        for delimiter in _DELIMITERS:
            columns = _columns(_split(line.lstrip("# "), delimiter))
            if columns and not line.startswith("#"):
                return _Dialect(delimiter, columns, number)
            if columns and columns != (0, 1, 2) and number == sample[0][0]:
                return _Dialect(_likeliest_delimiter(sample, columns), columns, 0)
    return _Dialect(_likeliest_delimiter(sample, (0, 1, 2)), None, 0)


def _likeliest_delimiter(sample: list[tuple[int, str]], columns: Columns) -> str:
    def fit(delimiter: str) -> tuple[int, int]:
        rows = [_split(line, delimiter) for _, line in sample if not line.startswith("#")]
        edges = sum(_edge(row, columns) is not None for row in rows)
        return edges, 0 if edges else sum(len(row) > 1 for row in rows)

    return max(_DELIMITERS, key=fit)


def _edge(fields: list[str], columns: Columns) -> list[str] | None:
    fits = len(fields) > max(columns) and (len(fields[columns[2]]) == 1 or fields[columns[2]].startswith("{"))
    return [fields[i] for i in columns] if fits else None


def _columns(fields: list[str]) -> Columns | None:
    names = [re.sub(r"[\s_-]|(?<=.)(id|node|vertex)$", "", field.lower()) for field in fields]
    tail, head = ([i for i, name in enumerate(names) if name in known] for known in (_TAILS, _HEADS))
    label = [names.index(name) for name in LABEL_NAMES if name in names]
    return (tail[0], head[0], label[0]) if tail and head and label else None


def _split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        try:
            text = line.replace("\t", " ").strip() if delimiter == " " else line
            fields = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
            return _without_empty_end(fields)
        except csv.Error:
            pass
    if delimiter == " ":
        fields = re.split(r"[ \t]+", line.strip(" \t"))
    else:
        fields = [field.strip(" \t") or field for field in line.split(delimiter)]
    if len(fields) == 3 and all(len(field) > 2 and field[0] == field[-1] == "'" for field in fields):
        return [field[1:-1] for field in fields]
    return _without_empty_end(fields)


def _without_empty_end(fields: list[str]) -> list[str]:
    while fields and not (fields[-1] if len(fields) <= 3 else fields[-1].strip()):
        fields.pop()
    return fields


def _irregular(line: str, fields: list[str], delimiter: str, where: str) -> list[str]:
    """networkx's attributes, a comment after the label, or a line with another delimiter than the rest."""
    if parts := _ATTRIBUTES.fullmatch(line):
        tuples = _TUPLES.fullmatch(parts[1])
        if len(ends := list(tuples.groups()) if tuples else _split(parts[1], delimiter)) == 2:
            return [*ends, _label(line, parts[2], where)]
    if len(fields) == 2 and line.split(delimiter)[2:] == ["", ""] and delimiter in ",;":
        return [*fields, delimiter]
    if len(fields) > 3 and fields[3].startswith("#"):
        return fields[:3]
    if len(fields) < 3 and '"' not in line:
        for other in _DELIMITERS:
            if len(others := _split(line, other)) == 3 and len(others[2]) == 1:
                return others
    return fields


def _label(line: str, field: str, where: str) -> str:
    if field.startswith("{") and (parts := _ATTRIBUTES.fullmatch(line)):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError):
            return label_among(_attributes(parts[2]), where)
    return field[0] if field[1:].lstrip().startswith("#") and field[1].isspace() else check_label(field, where)


def _attributes(text: str) -> dict[Any, Any]:
    """The repr of a dict, whose values may be any object's: np.str_('a'), inf, <Colour.RED: 1>. Nothing is run."""
    tree = ast.parse(_STRING_OR_OBJECT.sub(lambda found: found[1] or "None", text), mode="eval").body
    if not isinstance(tree, ast.Dict):
        raise ValueError(text)
    return {_plain(key): _plain(value) for key, value in zip(tree.keys, tree.values, strict=True) if key}


def _plain(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and len(node.args) == 1:
        node = node.args[0]
    return node.value if isinstance(node, ast.Constant) else ast.unparse(node)


def edge_list_lines(entries: Iterable[Entry]) -> Iterator[bytes]:
    for entry in entries:
        if any("\n" in field or "\r" in field for field in entry):
            raise NengthError("a name or a label holds a line break, which no edge list can; use --format graphml")
        fields = [_quoted(name) for name in entry[:2]]
        if len(entry) == 3:
            fields.append(_quoted(entry[2]) if entry[2].isspace() or entry[2] == '"' else entry[2])
        yield "\t".join(fields).encode(errors="surrogateescape") + b"\n"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
