"""Gives graphs back, from an index, a folder of shards, or a bare powerset sort."""

import heapq
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, BinaryIO

from nength_cli.errors import UsageError
from nength_cli.formats.graphs.edge_list import edge_list_lines
from nength_cli.formats.graphs.gfa.reader import read_gfa
from nength_cli.formats.graphs.gfa.writer import gfa_blocks
from nength_cli.formats.graphs.reading import Reading, read_graph
from nength_cli.formats.streams.inputs import input_of
from nength_cli.formats.streams.spool import Spool
from nength_cli.graph.named_digraph import Entry, NamedDigraph
from nength_cli.graph.sequence_graph import SequenceGraph
from nength_cli.index.stored import StoredIndex, watched
from nength_cli.inversion.invert import invert


@watched
def whole_graph(indexes: Sequence[StoredIndex]) -> SequenceGraph | NamedDigraph:
    if len(indexes) == 1:
        return invert(indexes[0])
    return read_gfa(input_of(indexes[0].path, _gfa_of(indexes)), Spool(), indexes[0].description.alphabet)


def _gfa_of(indexes: Sequence[StoredIndex]) -> Iterator[bytes]:
    graphs: list[Any] = [invert(index) for index in indexes]
    if len(graphs) == 1:
        return gfa_blocks(graphs[0])
    ranked = [zip(map(int, graph.shard.records), _lines(graph), strict=True) for graph in graphs]
    return (next(copies)[1] for _, copies in groupby(heapq.merge(*ranked), itemgetter(0)))


def _lines(graph: SequenceGraph) -> Iterator[bytes]:
    return (line for block in gfa_blocks(graph) for line in io.BytesIO(block))


def as_network(graph: SequenceGraph | NamedDigraph) -> Any:
    from nength_cli.formats.graphs import networks

    if isinstance(graph, NamedDigraph):
        return networks.entries_as_network(graph.entries(), graph.names)
    return networks.sequence_graph_as_network(graph)


@watched
def write_graph(indexes: Sequence[StoredIndex], kind: str | None, file: BinaryIO) -> None:
    native = "edgelist" if indexes[0].description.alphabet == "labels" else "gfa"
    if kind not in (None, native, "graphml"):
        raise UsageError(f"this graph can be written as {native} or graphml, and not as {kind}")
    if native == "gfa" and kind != "graphml":
        file.writelines(_gfa_of(indexes))
        return
    graph = whole_graph(indexes)
    if isinstance(graph, NamedDigraph):
        _write_entries(graph.entries(), kind, file)
    else:
        from nength_cli.formats.graphs.networks import write_graphml

        write_graphml(as_network(graph), file)


def write_from_powerset(path: str, sentinel_labels: str, kind: str | None, file: BinaryIO) -> None:
    from nength_cli.paper.theorem import invert_powerset

    sort = read_graph(path, Reading())
    if kind == "gfa" or not isinstance(sort, NamedDigraph):
        raise UsageError("--powerset reads an edge list or GraphML, and writes one of them")
    _write_entries(invert_powerset(sort, sentinel_labels, "standard input" if path == "-" else path), kind, file)


def _write_entries(entries: Iterable[Entry], kind: str | None, file: BinaryIO) -> None:
    if kind == "graphml":
        from nength_cli.formats.graphs.networks import entries_as_network, write_graphml

        write_graphml(entries_as_network(entries), file)
    else:
        file.writelines(edge_list_lines(entries))
