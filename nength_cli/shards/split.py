"""Splits a GFA or a GBZ into shards of whole connected components, in two passes."""

import heapq
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

from nength_cli.errors import NengthError, counted, warn
from nength_cli.formats.graphs.gbz.reader import read_gbz
from nength_cli.formats.graphs.gfa import shard_marks
from nength_cli.formats.graphs.gfa.writer import gfa_blocks
from nength_cli.formats.graphs.reading import Reading, recognised
from nength_cli.formats.streams.inputs import Input, input_of, open_input
from nength_cli.formats.streams.outputs import check_outputs
from nength_cli.shards.components import Components
from nength_cli.shards.dealing import deal


class Split(NamedTuple):
    components: int
    bases: list[int]  # in each shard


def split(
    path: str, folder: str, max_bases: int, alphabet: str | None, node_ids: bool = False, compress: bool = False
) -> Split:
    os.makedirs(folder, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".split-", dir=folder) as scratch:
        open_gfa = _opener(path, scratch, node_ids)
        with open_gfa("reading") as source:
            components = Components(source)
        shard_of, bases = _pack(components.bases, max_bases)
        if large := [size for size in bases if size > max_bases]:
            warn(
                f"{counted(len(large), 'component')} over --max-bases (the largest has {max(large):,} bases); "
                "each gets a shard of its own"
            )
        digits, extension = max(4, len(str(len(bases)))), "gfa.zst" if compress else "gfa"
        names = [f"shard-{number + 1:0{digits}}.{extension}" for number in range(len(bases))]
        earlier = _earlier_shards(folder, names)
        check_outputs(earlier, [path])

        alphabet = alphabet or components.alphabet()
        identity = components.digest(f"{max_bases} {alphabet}")
        headers = [shard_marks.header_line(identity, number, len(names), alphabet) for number in range(len(names))]
        with open_gfa("dividing") as source:
            deal(source, components, shard_of, [os.path.join(scratch, name) for name in names], headers)
        for name in names:
            os.replace(os.path.join(scratch, name), os.path.join(folder, name))
        for stale in earlier:
            if os.path.basename(stale) not in names:
                os.unlink(stale)
    return Split(len(components.bases), bases)


def _opener(path: str, scratch: str, node_ids: bool) -> Callable[[str], AbstractContextManager[Input]]:
    """Something that gives the graph as GFA, as often as it is asked."""
    readable = path
    with open_input(path, text=False) as source:
        source, kind = recognised(source)
        name = source.name
        Reading(node_ids=node_ids).check(kind, name)
        if kind == "gbz":
            graph = read_gbz(source, scratch, True, None, node_ids)
            return lambda _: nullcontext(input_of(name, gfa_blocks(graph)))
        if kind != "gfa":
            raise NengthError(f"{name} is not a GFA or a GBZ, and only those can be split")
        if path == "-" or not os.path.isfile(path):
            readable = os.path.join(scratch, "input")
            with open(readable, "wb") as copy:
                shutil.copyfileobj(source.stream, copy)

    @contextmanager
    def open_gfa(phase: str) -> Iterator[Input]:
        with open_input(readable, phase=phase) as source:
            yield source._replace(name=name)

    return open_gfa


def _earlier_shards(folder: str, names: list[str]) -> list[str]:
    """The shards of an earlier split, which this one replaces. No other file is touched."""
    earlier = []
    for name in os.listdir(folder):
        path = os.path.join(folder, name)
        if re.fullmatch(r"shard-\d+\.gfa(\.zst)?", name) and shard_marks.split_of(path):
            earlier.append(path)
        elif name in names:
            raise NengthError(f"{path} is in the way, and is no shard; choose another folder")
    return earlier


def _pack(sizes: list[int], max_bases: int) -> tuple[list[int], list[int]]:
    """Largest first, each into the emptiest shard if it fits there."""
    shard_of = [0] * len(sizes)
    loads: list[tuple[int, int]] = []
    for component in sorted(range(len(sizes)), key=lambda component: -sizes[component]):
        fits = loads and loads[0][0] + sizes[component] <= max_bases
        load, shard_of[component] = heapq.heappop(loads) if fits else (0, len(loads))
        heapq.heappush(loads, (load + sizes[component], shard_of[component]))
    return shard_of, [load for load, _ in sorted(loads, key=lambda pair: pair[1])]
