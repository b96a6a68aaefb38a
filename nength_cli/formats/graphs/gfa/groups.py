"""GFA 2's ordered groups. An O line lists segments, edges, gaps and other O lines."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nength_cli.errors import shown
from nength_cli.formats.graphs._table import Table
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.records import Overlap, RecordError
from nength_cli.formats.graphs.gfa.scanning import signed
from nength_cli.graph.digraph import Array
from nength_cli.graph.sequence_graph import INEXACT, UNSTATED

_DEEPEST = 32
_MOST_NESTED_ITEMS = 1 << 24
_NOT_STATED = Overlap(INEXACT, UNSTATED, UNSTATED)


class _Edge(NamedTuple):
    first: bytes
    second: bytes
    overlap: Overlap
    turned: bool = False  # it is walked from its second segment to its first
    is_gap: bool = False


class Groups:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._groups: dict[bytes, list[bytes]] = {}
        self._edges: dict[bytes, _Edge] = {}
        self._allowed = 0

    def add(self, fields: list[bytes]) -> list[bytes]:
        items = self._groups[fields[1]] = gfa.group_items(fields)
        return items

    def add_edge(self, fields: list[bytes], joint: tuple[int, Overlap] | None) -> None:
        turned, overlap = joint or (False, _NOT_STATED)
        self._edges[fields[1]] = _Edge(fields[2], fields[3], overlap, bool(turned))

    def add_gap(self, fields: list[bytes], distance: int) -> None:
        self._edges[fields[1]] = _Edge(fields[2], fields[3], Overlap(INEXACT, -distance, -distance), is_gap=True)

    def steps(self, name: bytes, items: list[bytes]) -> tuple[Array, Array | None, Array | None]:
        """The sides by the numbers of their names, and the overlaps and jumps of a `Path`."""
        table, implied = self._table, False
        sides: list[int] = []
        stated: dict[int, tuple[int, int]] = {}
        jumps: list[int] = []
        self._allowed = len(items) + _MOST_NESTED_ITEMS
        for side in self._flattened(name, items, 0):
            edge = None if table.is_defined(side >> 1) else self._edges.get(table.name(side >> 1))
            if edge is None:
                sides += [] if implied and sides[-1] == side else [side]
                implied = False
                continue
            tail, head = signed(table, name, edge.first), signed(table, name, edge.second)
            taken = edge.overlap.of_head
            if side & 1:
                tail, head, taken = head ^ 1, tail ^ 1, edge.overlap.of_tail
            if edge.turned and sides[-1:] != [tail]:
                tail, head, taken = head, tail, edge.overlap.of_head if side & 1 else edge.overlap.of_tail
            sides += [head] if sides[-1:] == [tail] else [tail, head]
            stated[len(sides) - 2], implied = (taken, edge.overlap.length), True
            jumps += [len(sides) - 1] * edge.is_gap
        overlaps = np.array([stated.get(i, (UNSTATED, INEXACT)) for i in range(len(sides) - 1)], np.int64)
        return np.array(sides, np.uint32), overlaps if stated else None, np.array(jumps, np.int64) if jumps else None

    def _flattened(self, name: bytes, items: list[bytes], depth: int) -> Iterator[int]:
        self._allowed -= len(items) + 1
        if depth > _DEEPEST or self._allowed < 0:
            raise RecordError(f"group {shown(name)} contains itself, or nests too deeply")
        for item in items:
            side = signed(self._table, name, item + b"+" * (item in self._edges))
            if item[:-1] in self._groups and not self._table.is_defined(side >> 1):
                inner = list(self._flattened(item[:-1], self._groups[item[:-1]], depth + 1))
                yield from (each ^ 1 for each in reversed(inner)) if side & 1 else inner
            else:
                yield side
