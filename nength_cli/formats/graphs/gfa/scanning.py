"""Takes a GFA a block at a time. The kernel reads its usual lines, and the rest are handed on."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from nength_cli.errors import shown
from nength_cli.formats.graphs._table import Table
from nength_cli.formats.graphs.gfa import _scanner
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.graph.digraph import Array, as_array

Block = tuple[bytearray, int]


def other_lines(
    blocks: Iterable[Block], table: Table, on_usual: Callable[[memoryview], None] | None = None
) -> Iterator[bytes]:
    """Each comes without its line end, and with `table.line` set to its number."""
    for block, stop in blocks:
        start = 0
        while start < stop:
            first, start = start, _scanner.scan(table, block, start, stop)
            if on_usual and start > first:
                on_usual(memoryview(block)[first:start])
            if start < stop:
                end = block.index(b"\n", start)
                table.line += 1
                yield bytes(memoryview(block)[start : end - (block[end - 1] == 13 and end > start)])
                start = end + 1


def walk_sides(table: Table, walk: bytes) -> Array:
    """2 x the name's number + strand, for each step of a W line."""
    if (sides := _scanner.walk_sides(table, walk)) is not None:
        return as_array(sides, np.uint32)
    return np.array([2 * table.number_of(step[1:]) + (step[:1] == b"<") for step in gfa.walk_steps(walk)], np.uint32)


def path_sides(table: Table, name: bytes, text: bytes) -> tuple[Array, list[int]]:
    """The same for a P line, and which of its steps follow a jump."""
    if (sides := _scanner.path_sides(table, text)) is not None:
        return as_array(sides, np.uint32), []
    steps, jumps = gfa.path_steps(text)
    return np.array([signed(table, name, step) for step in steps], np.uint32), jumps


def signed(table: Table, path: bytes, step: bytes) -> int:
    if step[-1:] not in gfa.STRANDS:
        raise RecordError(f"a step of path {shown(path)} does not end with + or -")
    return 2 * table.number_of(step[:-1]) + gfa.STRANDS[step[-1:]]
