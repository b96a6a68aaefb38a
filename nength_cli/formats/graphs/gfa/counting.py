"""Stops keeping a GFA once it passes the memory allowed, and only counts the rest, to say what it would need."""

from collections.abc import Callable, Iterator
from itertools import chain

from nength_cli.formats.graphs._table import Table
from nength_cli.formats.graphs.gfa.scanning import Block, other_lines
from nength_cli.formats.graphs.segments import table_census
from nength_cli.graph.census import Census, TooLargeError


def within(blocks: Iterator[Block], so_far: Callable[[], Census], most: int) -> Iterator[Block]:
    for block in blocks:
        if (census := so_far()).bytes_to_read > most:
            for each in chain([block], blocks):
                census = census.plus(_counted(each))
            raise TooLargeError(census)
        yield block


def _counted(block: Block) -> Census:
    table, census = Table(), Census()
    for line in other_lines([block], table):
        kind = line[:1]
        if kind in (b"P", b"W"):
            steps = line.count(b",") if kind == b"P" else line.count(b">") + line.count(b"<")
            census = census.plus(Census(steps=steps, longest_path=steps, paths=1))
        else:
            census = census.plus(Census(0, kind == b"S", kind in (b"L", b"E"), len(line)))
    defined = table_census(table)  # a name that is only linked to here is counted where it is defined
    return census.plus(defined._replace(text=defined.text - len(table.names.text) + 8 * defined.segments))
