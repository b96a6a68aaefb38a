"""Paths: P, W and O lines, and the stable sequences of rGFA."""

from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from nength_cli.errors import shown
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.graph.digraph import Array
from nength_cli.graph.sequence_graph import Notes, Path

_ALL_BUT_LAST, _ALL_BUT_FIRST = itemgetter(slice(None, -1)), itemgetter(slice(1, None))
_DEEPEST_GROUP = 32


def walk_name(fields: list[bytes]) -> bytes:
    return b"#".join(fields[1:4])


class PathReader:
    def __init__(self, numbers: dict[bytes, int], notes: Notes, source: str) -> None:
        self._numbers, self._notes, self._source = numbers, notes, source
        self._paths: list[Path] = []
        self._waiting: list[tuple[Path, int, list[bytes]]] = []  # for a segment that is defined later
        self._groups: dict[bytes, list[bytes]] = {}
        self._pieces: dict[bytes, list[tuple[int, int, int]]] = defaultdict(list)
        self.edge_names: set[bytes] = set()

    def add(self, number: int, line: bytes, fields: list[bytes]) -> None:
        kind = fields[0]
        path = Path(walk_name(fields) if kind == b"W" else fields[1], np.empty(0), len(self._notes.kinds))
        self._paths.append(path)
        if kind == b"O":
            self._groups[fields[1]] = fields[2].split()
            self._waiting.append((path, number, fields))
        else:
            try:
                self._fill(path, fields)
            except KeyError:
                self._waiting.append((path, number, fields))
        if kind == b"W":
            note = b"\t".join(fields[1:6] + fields[7:])
        elif kind == b"P" and b";" not in fields[2] and fields[2].strip(b"*,"):
            note = b"\t".join(fields[3:]) or b"*"
        else:
            kind, note = b"V", line
        self._notes.kinds += kind
        self._notes.others.append(note)

    def stable_piece(self, segment: int, tags: list[bytes]) -> None:
        name, offset = gfa.tag(tags, b"SN:Z:"), gfa.tag(tags, b"SO:i:")
        if name and offset and offset.isdigit():
            self._pieces[name].append((gfa.whole_number(offset), segment, len(self._notes.kinds)))

    def finish(self, sizes: Sequence[int]) -> list[Path]:
        for path, number, fields in self._waiting:
            try:
                self._fill(path, fields)
            except KeyError as error:
                fault = f"path {shown(path.name)} steps on segment {shown(error.args[0])}, which no S line defines"
                raise RecordError(fault).at(self._source, number) from None
            except RecordError as error:
                raise error.at(self._source, number) from None
        written = {path.name for path in self._paths}
        for name, pieces in self._pieces.items():
            if name not in written:
                self._add_stable_sequence(name, pieces, sizes)
        return self._paths

    def _fill(self, path: Path, fields: list[bytes]) -> None:
        if fields[0] == b"W":
            steps = gfa.walk_steps(fields[6])
            path.start = 0 if fields[4] == b"*" else gfa.whole_number(fields[4])
            path.sides = self._sides(map(_ALL_BUT_FIRST, steps), bytes(map(itemgetter(0), steps)), b"<")
            return
        steps, jumps = gfa.path_steps(fields[2]) if fields[0] == b"P" else (self._group(fields[2].split(), 0), [])
        marks = bytes(map(itemgetter(-1), filter(None, steps)))
        if len(marks) != len(steps) or marks.strip(b"+-"):
            raise RecordError(f"a step of path {shown(path.name)} does not end with + or -")
        path.sides = self._sides(map(_ALL_BUT_LAST, steps), marks, b"-")
        path.jumps = np.array(jumps) if jumps else None
        if fields[0] == b"P" and len(fields) > 3 and fields[3].count(b",") == len(steps) - 2:
            cigars = fields[3].split(b",")
            lengths = {cigar: int(cigar[:-1]) if cigar[:-1].isdigit() else -1 for cigar in {c[:9] for c in cigars}}
            path.overlaps = np.array([lengths[cigar[:9]] for cigar in cigars], np.int32)

    def _sides(self, names: "map[bytes]", marks: bytes, reverse: bytes) -> Array:
        segments = np.fromiter(map(self._numbers.__getitem__, names), np.uint32, len(marks))
        sides: Array = 2 * segments + (np.frombuffer(marks, np.uint8) == reverse[0])
        return sides

    def _group(self, items: list[bytes], depth: int) -> list[bytes]:
        """An O line's segments. It may also list edges, which add nothing, and other O lines."""
        steps: list[bytes] = []
        for item in items:
            name = item[:-1]
            if name in self._groups and name not in self._numbers:
                if depth > _DEEPEST_GROUP or len(steps) > 1 << 22:
                    raise RecordError(f"group {shown(name)} contains itself, or nests too deeply")
                inner = self._group(self._groups[name], depth + 1)
                turned = [step[:-1] + (b"-" if step.endswith(b"+") else b"+") for step in reversed(inner)]
                steps += turned if item.endswith(b"-") else inner
            elif name in self._numbers or name not in self.edge_names:
                steps.append(item)
        return steps

    def _add_stable_sequence(self, name: bytes, pieces: list[tuple[int, int, int]], sizes: Sequence[int]) -> None:
        """One path for each run of pieces that follow on from each other."""
        runs: list[tuple[int, list[int]]] = []
        end = -1
        for offset, segment, _ in sorted(pieces):
            if offset != end:
                runs.append((offset, []))
            runs[-1][1].append(2 * segment)
            end = offset + sizes[segment]
        self._paths += [
            Path(name, np.array(sides, np.uint32), pieces[0][2], start, implied=True) for start, sides in runs
        ]
