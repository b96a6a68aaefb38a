"""Walks that are compressed with a grammar. A Q line is a rule, and a step may name one in place of a segment."""

import numpy as np

from nength_cli import limits
from nength_cli.errors import shown
from nength_cli.formats.graphs._table import Table
from nength_cli.formats.graphs.gfa._grammar import expand_rules
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.formats.graphs.gfa.scanning import walk_sides
from nength_cli.graph.digraph import Array, as_array, offsets


class Grammar:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._walks: dict[bytes, bytes] = {}
        self._repeated: bytes | None = None
        self._rules: tuple[Array, Array, Array] | None = None

    def add(self, fields: list[bytes]) -> None:
        if self._walks.setdefault(fields[1], fields[2]) != fields[2]:
            self._repeated = fields[1]

    def expand(self, path: bytes, sides: Array) -> Array:
        """Takes and gives sides by the numbers of their names. Only call it once the whole file has been read."""
        if self._repeated is not None:
            raise RecordError(f"two Q lines define the rule {shown(self._repeated)}")
        self._rules = self._rules or self._compiled()
        found, fault = expand_rules(sides, self._table.places, *self._rules, limits.PATH_STEPS_EACH)
        if found is not None:
            return as_array(found, np.uint32)
        name = self._table.name(fault)
        if name not in self._walks:
            raise RecordError(f"path {shown(path)} steps on segment {shown(name)}, which no S line defines")
        raise RecordError(f"rule {shown(name)} contains itself, or makes path {shown(path)} too long")

    def _compiled(self) -> tuple[Array, Array, Array]:
        """Where each name's steps start among those of all rules, the steps, and room for the rules' sizes."""
        table = self._table
        rules = sorted((table.number_of(name), walk) for name, walk in self._walks.items())
        steps = [walk_sides(table, walk) for _, walk in rules]
        sizes = np.zeros(table.names.count, np.int64)
        sizes[[number for number, _ in rules]] = [len(each) for each in steps]
        return offsets(sizes), np.concatenate([np.empty(0, np.uint32), *steps]), np.zeros_like(sizes)
