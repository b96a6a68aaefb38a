"""The graph back from its index, with the notes that transform/kept.py keeps."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from nength_cli.errors import DamagedIndexError
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.named_digraph import NamedDigraph
from nength_cli.graph.sequence_graph import Notes, Path, SequenceGraph, Shard
from nength_cli.graph.texts import Texts, count_bytes
from nength_cli.index import format1
from nength_cli.index.notes import unpack_notes
from nength_cli.index.stored import StoredIndex
from nength_cli.inversion.transitions import bases_and_edges, recover_digraph
from nength_cli.native._numbers import from_differences, unpack_numbers


def invert(index: StoredIndex) -> SequenceGraph | NamedDigraph:
    """The steps of a path are read from the index when they are asked for."""
    index.verify()
    with index.naming_damage():
        try:
            kept = unpack_notes(index.sections["notes"])
            if index.description.alphabet != "labels":
                return _if_whole(_sequence_graph(index, kept))
            digraph = recover_digraph(index)
            names = [name.decode(errors="surrogateescape") for name in index.segments.names.listed()]
            order = np.cumsum(as_array(kept["order"], np.int64))
            if not ((-len(names) <= order) & (order < len(digraph.tails))).all():
                raise LookupError
            return NamedDigraph(names, digraph, order)
        except (LookupError, ValueError) as error:
            raise DamagedIndexError("its sections contradict each other") from error


def segment_starts(index: StoredIndex) -> Array:
    facts = index.description
    return as_array(unpack_numbers(index.sections["segment_starts"], facts.base_bits, facts.segments + 1), np.int64)


def links_of(index: StoredIndex) -> tuple[Array, Array]:
    """The links as they were written, and for a shard where each stood in the whole file."""
    try:
        kept, crossings = (
            unpack_notes(index.sections["notes"]),
            as_array(index.segments.links(), np.int32).reshape(-1, 3),
        )
        if index.container.version == 1:
            index.verify()
            links = format1.links(kept, bases_and_edges(index, segment_starts(index), crossings)[1])
        else:
            links = _links(kept, crossings)
        records = np.cumsum(as_array(kept["records"], np.int64))
        if not 0 <= links[:, :2].min(initial=0) <= links[:, :2].max(initial=0) < 2 * index.description.segments:
            raise LookupError
        return links, records[as_array(kept["kinds"], np.uint8) == ord("L")] if len(records) else records
    except (LookupError, ValueError) as error:
        raise DamagedIndexError("its sections contradict each other") from error


def _sequence_graph(index: StoredIndex, kept: Mapping[str, memoryview]) -> SequenceGraph:
    facts = index.description
    starts = segment_starts(index)
    crossings = as_array(index.segments.links(), np.int32).reshape(-1, 3)
    if facts.computed:
        text, edges = as_array(index.segments.letters(), np.uint8), crossings
    else:
        text, edges = bases_and_edges(index, starts, crossings)
    links = format1.links(kept, edges) if index.container.version == 1 else _links(kept, crossings)
    del crossings, edges
    index.container.let_go()
    if len(kept["spelling"]):
        text ^= as_array(kept["spelling"], np.uint8)

    others = bytes(kept["others"]).split(b"\n")[:-1]
    notes = Notes(as_array(bytes(kept["kinds"]), np.uint8), bytes(kept["segments"]), bytes(kept["links"]), others)
    records = np.cumsum(as_array(kept["records"], np.int64))
    shard = Shard(facts.split, facts.shard, facts.shards, facts.alphabet, records) if facts.split else None
    paths = [Path(name, partial(_sides, index, i), record=0) for i, name in enumerate(index.path_names)]
    names = Texts.in_buffers(*index.segments.names.texts())
    return SequenceGraph(names, text, starts, links, paths, notes, facts.alphabet, shard)


def _links(kept: Mapping[str, memoryview], crossings: Array) -> Array:
    choices = as_array(from_differences(kept["choices"]), np.uint32)
    whole = choices == 0
    choices -= ~whole
    links = crossings[choices] if len(crossings) else np.empty((len(choices), 3), np.int32)
    links[whole] = as_array(kept["whole_links"], np.int32).reshape(-1, 3)
    return links


def _sides(index: StoredIndex, path: int) -> Array:
    with index.naming_damage():
        return as_array(index.paths.sides(path), np.uint32)


def _if_whole(graph: SequenceGraph) -> SequenceGraph:
    """Each record that the notes list must have its segment, link or path."""
    notes, count = graph.notes, count_bytes(graph.notes.kinds)
    ends = graph.links[:, :2]
    if not (
        count[ord("S")] == notes.segments.count(b"\n") == len(graph.names)
        and count[ord("L")] == notes.links.count(b"\n") == len(graph.links)
        and len(notes.others) == len(notes.kinds) - len(graph.names) - len(graph.links)
        and count[list(b"PWV")].sum() <= len(graph.paths)
        and 0 <= ends.min(initial=0) <= ends.max(initial=0) < 2 * len(graph.names)
        and len(graph.text) == graph.starts[-1]
        and (not graph.shard or len(graph.shard.records) == len(notes.kinds))
    ):
        raise LookupError
    return graph
