"""From a table of segments and links, read from GFA or FASTA, to a sequence graph."""

import numpy as np

from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs._table import Table
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.graph.census import Census
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.sequence_graph import Notes, SequenceGraph, guess_alphabet
from nength_cli.graph.texts import Texts, count_bytes

SEQUENCE_BYTES = bytes([*range(65, 91), *range(97, 123)]) + b"=.*-"


def add_segment(table: Table, name: bytes, sequence: bytes, note: bytes, length: int | None = None) -> None:
    if not name:
        raise RecordError("a segment has no name")
    if not sequence.isalpha() and (odd := sequence.translate(None, SEQUENCE_BYTES)):
        raise RecordError(f"the sequence of {shown(name)} holds {shown(odd[:1])}, which is not a letter")
    if not table.add_segment(name, sequence, len(sequence) if length is None else length, note):
        raise RecordError(f"segment {shown(name)} is defined twice; give each one a name of its own")


def table_census(table: Table) -> Census:
    text = len(table.names.text) + len(table.segment_notes) + len(table.link_notes)
    return Census(table.bases, len(table.defined) // 4, len(table.links) // 12, text)


def sides_by_name(table: Table) -> Array | None:
    """For 2 x a name's number + strand, the side. None if they are the same, and -1 for a name with no segment."""
    places = as_array(table.places, np.int64)
    if len(places) == len(table.defined) // 4 and (np.diff(places) == 1).all():
        return None
    sides = np.repeat(np.where(places < 0, -1, 2 * places).astype(np.int32), 2)
    sides[1::2] |= 1
    return sides


def graph_of(table: Table, sides: Array | None, source: str, alphabet: str | None) -> SequenceGraph:
    """The graph takes over the table's memory."""
    if not len(table.defined):
        raise NengthError(f"{source} has no segments")
    links = as_array(table.links, np.int32).reshape(-1, 3)
    if sides is not None:
        for column in 0, 1:
            links[:, column] = sides[links[:, column]]
    names = Texts.in_buffers(table.names.text, table.names.starts).take(as_array(table.defined, np.int32))
    notes = Notes(as_array(table.kinds, np.uint8), table.segment_notes, table.link_notes, [])
    text, starts = as_array(table.text, np.uint8), as_array(table.starts, np.int64)
    return SequenceGraph(names, text, starts, links, [], notes, alphabet or guess_alphabet(count_bytes(text)))
