"""Builds an index."""

import os
from typing import Any, BinaryIO

from nength_cli.errors import UsageError
from nength_cli.formats.graphs.reading import read_graph
from nength_cli.formats.streams.outputs import without_compression
from nength_cli.graph.named_digraph import NamedDigraph, from_entries
from nength_cli.index.container import write_container
from nength_cli.index.layout import Description, decode_description
from nength_cli.transform.build import Sections, index_named_digraph, index_sequence_graph
from nength_cli.transform.options import BuildOptions


def index_path_for(graph: str) -> str:
    if graph == "-" or (os.path.exists(graph) and not os.path.isfile(graph) and not os.path.isdir(graph)):
        raise UsageError("a graph from a pipe has no name to put the index beside; give -o INDEX")
    return os.path.splitext(without_compression(graph))[0] + ".nength"


def build_from_file(
    path: str, file: BinaryIO, options: BuildOptions, kind: str | None, sequences: str | None, alphabet: str | None
) -> tuple[Description, int]:
    """Returns the description of the index and its size."""
    options.check()
    # In a list, so that the builder can hold the only reference, and free the graph once it has been unfolded.
    graphs: list[Any] = [read_graph(path, kind, sequences, not options.no_paths, alphabet)]
    if isinstance(graphs[0], NamedDigraph):
        return _write(file, index_named_digraph(graphs.pop(), options))
    return _write(file, index_sequence_graph(graphs.pop(), options, "standard input" if path == "-" else path))


def build_from_network(network: Any, file: BinaryIO, options: BuildOptions) -> tuple[Description, int]:
    from nength_cli.formats.graphs.networks import network_entries

    options.check()
    if not len(network):
        raise UsageError("the graph has no vertices")
    graph = from_entries(network_entries(network, "the graph"))
    return _write(file, index_named_digraph(graph, options, all(type(node) is int for node in network)))


def _write(file: BinaryIO, sections: Sections) -> tuple[Description, int]:
    return decode_description(sections["description"]), write_container(file, sections)
