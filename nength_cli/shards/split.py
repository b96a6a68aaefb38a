"""Splits a GFA into shards of whole connected components, in two passes."""

import heapq
import os
import re
import shutil
import tempfile
from array import array
from typing import NamedTuple

from nength_cli.errors import NengthError, counted, warn
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa import shard_marks
from nength_cli.formats.graphs.reading import graph_format
from nength_cli.formats.streams.inputs import Input, open_input
from nength_cli.formats.streams.outputs import check_outputs
from nength_cli.shards.components import Components, names_in

_BUFFERED = 1 << 22


class Split(NamedTuple):
    components: int
    bases: list[int]  # in each shard


def split(path: str, folder: str, max_bases: int, alphabet: str | None) -> Split:
    os.makedirs(folder, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".split-", dir=folder) as scratch:
        readable = path
        if path == "-" or not os.path.isfile(path):
            readable = os.path.join(scratch, "input")
            with open_input(path) as source, open(readable, "wb") as copy:
                shutil.copyfileobj(source.stream, copy)
        with open_input(readable) as source:
            source = source._replace(name="standard input" if path == "-" else path)
            if graph_format(source) != "gfa":
                raise NengthError(f"{source.name} is not a GFA, and only a GFA can be split")
            components = Components(source)
        sizes = components.bases()
        shard_of, bases = _pack(sizes, max_bases)
        if large := [size for size in bases if size > max_bases]:
            warn(
                f"{counted(len(large), 'component')} over --max-bases (the largest has {max(large):,} bases); "
                "each gets a shard of its own"
            )
        names = [f"shard-{number + 1:0{max(4, len(str(len(bases))))}}.gfa" for number in range(len(bases))]
        earlier = _earlier_shards(folder, names)
        check_outputs(earlier, [path])

        alphabet = alphabet or components.alphabet()
        identity = components.digest(f"{max_bases} {alphabet}")
        shards = [
            _ShardFile(os.path.join(scratch, name), shard_marks.header_line(identity, number, len(names), alphabet))
            for number, name in enumerate(names)
        ]
        with open_input(readable) as source:
            _deal(source, components, shard_of, shards)
        for name in names:
            os.replace(os.path.join(scratch, name), os.path.join(folder, name))
        for stale in earlier:
            if os.path.basename(stale) not in names:
                os.unlink(stale)
    return Split(len(sizes), bases)


def _earlier_shards(folder: str, names: list[str]) -> list[str]:
    """The shards of an earlier split, which this one replaces. No other file is touched."""
    earlier = []
    for name in os.listdir(folder):
        path = os.path.join(folder, name)
        if re.fullmatch(r"shard-\d+\.gfa", name) and shard_marks.split_of(path):
            earlier.append(path)
        elif name in names:
            raise NengthError(f"{path} is in the way, and is no shard; choose another folder")
    return earlier


def _pack(sizes: dict[int, int], max_bases: int) -> tuple[dict[int, int], list[int]]:
    """Largest first, each into the emptiest shard if it fits there."""
    shard_of: dict[int, int] = {}
    loads: list[tuple[int, int]] = []
    for root in sorted(sizes, key=lambda root: -sizes[root]):
        fits = loads and loads[0][0] + sizes[root] <= max_bases
        load, shard_of[root] = heapq.heappop(loads) if fits else (0, len(loads))
        heapq.heappush(loads, (load + sizes[root], shard_of[root]))
    return shard_of, [load for load, _ in sorted(loads, key=lambda pair: pair[1])]


class _ShardFile:
    """Opened only to append, since there may be more shards than a process may have open."""

    def __init__(self, path: str, header: bytes) -> None:
        self._path, self.lines = path, [header]
        self._starts, self._counts = array("q"), array("q")

    def add(self, record: int, line: bytes) -> None:
        self.lines += line, b"\n"
        if self._starts and self._starts[-1] + self._counts[-1] == record:
            self._counts[-1] += 1
        else:
            self._starts.append(record)
            self._counts.append(1)

    def flush(self, last: bool = False) -> None:
        if last:
            self.lines += shard_marks.record_lines(self._starts, self._counts)
        if self.lines:
            with open(self._path, "ab") as file:
                file.writelines(self.lines)
            self.lines = []


def _deal(source: Input, components: Components, shard_of: dict[int, int], shards: list[_ShardFile]) -> None:
    """Every shard gets the H lines. A record that names no segment goes to the first."""
    held = 0
    records = ((line, fields) for _, line, fields in gfa.records(source) if not shard_marks.is_mark(line))
    for record, (line, fields) in enumerate(records):
        node = components.numbers.get((names_in(fields) or fields[1:2] or [b""])[0])
        shard = shards[0 if node is None else shard_of.get(components.root(node), 0)]
        for each in shards if fields[0] == b"H" else [shard]:
            each.add(record, line)
        held += len(line) + 64
        if held > _BUFFERED:
            held = 0
            for each in shards:
                each.flush()
    for each in shards:
        each.flush(last=True)
