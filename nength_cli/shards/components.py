"""The first pass of `split`: the connected components of a GFA, with no sequence or path held."""

import hashlib
from array import array
from collections import defaultdict

import numpy as np

from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs._table import Names, Table
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa import scanning
from nength_cli.formats.graphs.gfa._stable import stable_pieces
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.formats.graphs.gfa.shard_marks import is_mark
from nength_cli.formats.graphs.segments import add_segment
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.sequence_graph import guess_alphabet
from nength_cli.graph.texts import Texts, count_bytes
from nength_cli.shards._components import Forest

NO_COMPONENT = -1
EVERY_COMPONENT = -2
_HELD = 1 << 22


class Components:
    """They are numbered in order of first appearance."""

    bases: list[int]  # in each
    of_records: Array

    def __init__(self, source: Input) -> None:
        self._table, self._forest, self._stable_names = Table(), Forest(), Names()
        self._digest, self._letters = hashlib.sha256(), np.zeros(256, np.int64)
        self._other_names = array("i")  # a name in each record that is no S or L line
        self._stable: list[Array] = []  # pairs of a segment and its stable name
        self._noted = 0  # segments whose notes have been looked at
        self._by_path: dict[bytes, list[int]] = defaultdict(list)
        self._rules: list[int] = []
        self._stepped: set[int] = set()  # names that P and W lines step on before they are defined
        self.skipped_lines = array("q")  # counted from 0: they are no records
        self.untidy_lines = array("q")
        for raw in scanning.other_lines(source.blocks(), self._table, self._saw):
            try:
                self._add(raw)
            except RecordError as error:
                raise error.at(source.name, self._table.line) from None
        self._forget_text()
        self._finish(source.name)

    def alphabet(self) -> str:
        return guess_alphabet(self._letters)

    def digest(self, settings: str) -> str:
        return hashlib.sha256(self._digest.digest() + settings.encode()).hexdigest()[:20]

    def _saw(self, lines: memoryview | bytes) -> None:
        self._digest.update(bytes(lines).replace(b"\r\n", b"\n") if lines[-2:] == b"\r\n" else lines)
        if len(self._table.text) + len(self._table.segment_notes) + len(self._table.link_notes) > _HELD:
            self._forget_text()

    def _forget_text(self) -> None:
        table = self._table
        self._letters += count_bytes(table.text)
        pieces = as_array(stable_pieces(self._stable_names, table.segment_notes, self._noted), np.int64)
        self._stable.append(pieces.reshape(-1, 4)[:, :2].astype(np.int32))
        self._noted = len(table.defined) // 4
        table.forget_text()

    def _add(self, raw: bytes) -> None:
        table, (line, fields) = self._table, gfa.record(raw)
        if not line or is_mark(line):
            self.skipped_lines.append(table.line - 1)
            return
        if line != raw:
            self.untidy_lines.append(table.line - 1)
        self._saw(line)
        self._saw(b"\n")
        if fields[0] == b"S":
            at = gfa.segment_sequence(fields)
            sequence, length = (b"", gfa.declared_length(fields)) if fields[at] == b"*" else (fields[at], None)
            add_segment(table, fields[1], sequence, b"\t".join([b"", *fields[at + 1 :]]), length)
        elif fields[0] == b"L":
            table.add_link(2 * table.number_of(fields[1]), 2 * table.number_of(fields[3]), 0, b"")
        else:
            sides = self._tied_by(fields)
            self._forest.join(sides, len(sides), len(sides))
            first = int(sides[0]) >> 1 if len(sides) else EVERY_COMPONENT if fields[0] == b"H" else NO_COMPONENT
            self._other_names.append(first)
            table.add_kind(b"O")
            if first >= 0 and gfa.is_path(fields):
                self._by_path[gfa.path_name(fields)].append(first)

    def _tied_by(self, fields: list[bytes]) -> Array:
        """As sides. The own name of a rule, edge or group is among them, since other records refer to it."""
        table, kind = self._table, fields[0]
        if gfa.is_path(fields) and kind != b"O":
            walk = kind != b"P"
            sides = scanning.walk_sides(table, fields[6]) if walk else scanning.path_sides(table, *fields[1:3])[0]
            if table.names.count > len(table.defined) // 4:
                self._stepped.update(np.unique(sides[as_array(table.places, np.int64)[sides >> 1] < 0] >> 1).tolist())
            return sides
        if gfa.is_rule(fields):
            self._rules.append(table.number_of(fields[1]))
            return np.append(scanning.walk_sides(table, fields[2]), np.uint32(2 * self._rules[-1]))
        own = [name for name in fields[1:2] if name != b"*"]
        if kind in (b"J", b"C"):
            names = [fields[1], fields[3]]
        elif kind in (b"E", b"G") and len(fields) > 3:
            names = [fields[2][:-1], fields[3][:-1], *own]
        elif kind in (b"O", b"U"):
            signed = kind == b"O"
            names = [item[:-1] if signed and item[-1:] in b"+-" else item for item in gfa.group_items(fields)] + own
        else:  # miniasm and hifiasm write a segment's name first
            names = own * (kind != b"H" and kind[:1] != b"#")
        return np.array([2 * table.number_of(name) for name in names], np.uint32)

    def _finish(self, source: str) -> None:
        table = self._table
        defined, links = as_array(table.defined, np.int32), as_array(table.links, np.int32).reshape(-1, 3)
        self._check_defined(links, source)
        self._forest.join(links, 2, 3)
        self._join_stable_sequences(defined)
        roots = as_array(self._forest.roots(table.names.count), np.int32)[: table.names.count]
        components = np.flatnonzero(np.bincount(roots[defined]))
        numbers = np.full(len(roots), NO_COMPONENT, np.int32)
        numbers[components] = np.arange(len(components))
        of_names = np.append(numbers[roots], np.array([EVERY_COMPONENT, NO_COMPONENT], np.int32))
        sizes = np.diff(as_array(table.starts, np.int64))
        self.bases = np.bincount(of_names[defined], sizes).astype(np.int64).tolist()
        kinds = as_array(table.kinds, np.uint8)
        self.of_records = np.empty(len(kinds), np.int32)
        for kind, names in zip(b"SLO", (defined, links[:, 0] >> 1, as_array(self._other_names, np.int32)), strict=True):
            self.of_records[kinds == kind] = of_names[names]
        del self._table, self._forest

    def _check_defined(self, links: Array, source: str) -> None:
        places = as_array(self._table.places, np.int64)
        missing = places < 0
        if missing.any():
            linked = links[:, :2] >> 1
            stepped = [name for name in self._stepped.difference(self._rules) if missing[name]]
            for name in sorted([*linked[missing[linked]][:1].tolist(), *stepped])[:1]:
                fault = RecordError(f"no S line defines segment {shown(self._table.name(name))}")
                raise fault.at(source, ~places[name])
        if missing.all():
            raise NengthError(f"{source} has no segments")

    def _join_stable_sequences(self, defined: Array) -> None:
        """A path may repeat or extend the stable sequence of its name, so the two must share a shard."""
        segments, stable = np.concatenate(self._stable).T
        members = np.zeros(self._stable_names.count, np.int32)
        members[stable] = defined[segments]
        self._forest.join(2 * np.column_stack([defined[segments], members[stable]]), 2, 2)
        names = Texts.in_buffers(self._stable_names.text, self._stable_names.starts)
        for name, member in zip(names, members.tolist(), strict=True):
            if others := self._by_path.get(name):
                self._forest.join(2 * np.array([member, *others], np.int32), 1 + len(others), 1 + len(others))
