"""A file that a report is written to, and that keeps it as NumPy columns."""

from typing import Any

import numpy as np

from nength_cli.api._columns import Columns
from nength_cli.errors import NengthError, UsageError
from nength_cli.graph.digraph import Array

_TEXT = {"query", "segment", "strand", "vertex", "haplotypes", "path", "from", "from_strand", "to", "to_strand", "walk"}
_TEXT |= {"ref_path", "ref_position", "ref_strand", "NM", "cg", "cs", "site"}
_REAL = {"depth", "ref_distance"}
_GAF = "query length start end strand walk walk_length walk_start walk_end matches block_length quality NM cg cs"


class Tabulator:
    def __init__(self, kind: str, error_column: str, integer_names: bool) -> None:
        self._kind, self._integer_names = kind, integer_names
        self._names: list[str] = []
        if kind == "bandage":
            raise UsageError("bandage is a file for Bandage; the table of segments is format='coverage'")
        if kind == "fasta":
            raise UsageError("fasta is no table; `site=True` adds the bases of each match as a column")
        if kind in ("bed", "gaf"):
            self._begin(
                (_GAF if kind == "gaf" else f"path start end query {error_column or 'mismatches'} strand").split()
            )

    def _begin(self, names: list[str]) -> None:
        kinds = ["s" if name in _TEXT else "f" if name in _REAL else "i" for name in names]
        if self._kind == "matrix":
            kinds[1:] = "i" * (len(names) - 1)
            names = [names[0], *(name + "_" * (name == "query") for name in names[1:])]
        self._names, self._columns = names, Columns("".join(kinds).encode())
        self._kinds = kinds

    def write(self, rows: Any) -> None:
        if not self._names:
            self._begin(bytes(rows)[1:-1].decode(errors="surrogateescape").split("\t"))
        elif not self._columns.write(rows):
            raise NengthError("a name holds a tab or a line break, which a table cannot; use `locate`")

    def table(self) -> dict[str, Array]:
        found = {
            name: column.as_array() if kind == "s" else np.frombuffer(column, f"{kind}8")
            for name, kind, column in zip(self._names, self._kinds, self._columns.columns, strict=True)
        }
        if self._kind == "gaf":
            found |= {
                tag: np.array([text[5:] for text in found[tag]], int if tag == "NM" else object)
                for tag in _GAF.split()[-3:]
            }
        if self._integer_names and "vertex" in found:
            found["vertex"] = np.array([int(name) for name in found["vertex"]])
        return found
