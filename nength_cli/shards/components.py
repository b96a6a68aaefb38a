"""The first pass of `split`: the connected components of a GFA, with no sequence or link held."""

import hashlib
from array import array
from collections import defaultdict

import numpy as np

from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.paths import walk_name
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.formats.graphs.gfa.shard_marks import is_mark
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.sequence_graph import count_bytes, guess_alphabet

_NO_SEGMENT = -1
_GROUPS = (b"O", b"U")


def names_in(fields: list[bytes]) -> list[bytes]:
    """What a record ties together. An E, O or U line's own name is among them, as groups refer to it."""
    kind = fields[0]
    if kind == b"S":
        return fields[1:2]
    if kind in (b"L", b"J", b"C"):
        return [fields[1], fields[3]]
    if kind == b"P":
        return [step[:-1] for step in gfa.path_steps(fields[2])[0]]
    if kind == b"W":
        return [step[1:] for step in gfa.walk_steps(fields[6])]
    own = [name for name in fields[1:2] if name != b"*"]
    if kind in (b"E", b"G") and len(fields) > 3:
        return [fields[2][:-1], fields[3][:-1], *own]
    if kind in _GROUPS and len(fields) > 2:
        return [item[:-1] if kind == b"O" else item for item in fields[2].split()] + own
    return []


class Components:
    def __init__(self, source: Input) -> None:
        self.numbers: dict[bytes, int] = {}
        self._parents, self._sizes = array("i"), array("q")
        self._digest, self._letters, self._text = hashlib.sha256(), np.zeros(256, np.int64), bytearray()
        self._by_path: dict[bytes, list[int]] = defaultdict(list)
        self._stable: dict[bytes, int] = {}
        self._undefined: dict[int, int] = {}  # the line that first named it
        for number, line, fields in gfa.records(source):
            if not is_mark(line):
                self._digest.update(line + b"\n")
                try:
                    self._add(number, fields)
                except RecordError as error:
                    raise error.at(source.name, number) from None
        self._finish(source.name)

    def root(self, node: int) -> int:
        parents = self._parents
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node

    def bases(self) -> dict[int, int]:
        """The bases in each component, by its root, in order of first appearance."""
        bases: dict[int, int] = {}
        for node, size in enumerate(self._sizes):
            if size != _NO_SEGMENT:
                root = self.root(node)
                bases[root] = bases.get(root, 0) + size
        return bases

    def alphabet(self) -> str:
        self._count_letters()
        return guess_alphabet(self._letters)

    def digest(self, settings: str) -> str:
        return hashlib.sha256(self._digest.digest() + settings.encode()).hexdigest()[:20]

    def _join(self, first: int, second: int) -> None:
        first, second = self.root(first), self.root(second)
        self._parents[max(first, second)] = min(first, second)

    def _add(self, line: int, fields: list[bytes]) -> None:
        kind, first = fields[0], -1
        for name in names_in(fields):
            node = self.numbers.setdefault(name, len(self._parents))
            if node == len(self._parents):
                self._parents.append(node)
                self._sizes.append(_NO_SEGMENT)
                if kind in (b"L", b"P", b"W"):
                    self._undefined[node] = line
            if first < 0:
                first = node
            else:
                self._join(first, node)
        if kind == b"S":
            self._segment(first, fields)
        elif kind in (b"P", b"W", b"O") and first >= 0:
            self._by_path[walk_name(fields) if kind == b"W" else fields[1]].append(first)

    def _segment(self, node: int, fields: list[bytes]) -> None:
        if self._sizes[node] != _NO_SEGMENT:
            raise RecordError(f"segment {shown(fields[1])} is defined twice; give each one a name of its own")
        self._undefined.pop(node, None)
        sequence = fields[gfa.segment_sequence(fields)]
        self._sizes[node] = gfa.declared_length(fields) or 0 if sequence == b"*" else len(sequence)
        self._text += sequence
        if len(self._text) > 1 << 20:
            self._count_letters()
        if len(fields) > 4 and (stable := gfa.tag(fields[3:], b"SN:Z:")):
            self._join(self._stable.setdefault(stable, node), node)

    def _count_letters(self) -> None:
        self._letters += count_bytes(np.frombuffer(self._text, np.uint8))
        self._text = bytearray()

    def _finish(self, source: str) -> None:
        for node, line in self._undefined.items():
            name = next(name for name, number in self.numbers.items() if number == node)
            raise RecordError(f"no S line defines segment {shown(name)}").at(source, line)
        if all(size == _NO_SEGMENT for size in self._sizes):
            raise NengthError(f"{source} has no segments")
        # A path with a line hides the stable sequence of the same name, so the two must share a shard.
        for name, node in self._stable.items():
            for other in self._by_path.get(name, ()):
                self._join(node, other)
