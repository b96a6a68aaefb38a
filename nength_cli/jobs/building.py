"""Builds an index."""

import os
from typing import Any, BinaryIO

import numpy as np

from nength_cli.errors import UsageError, warn
from nength_cli.formats.graphs.reading import Reading, read_graph
from nength_cli.formats.streams.outputs import without_compression
from nength_cli.formats.streams.spool import Spool
from nength_cli.graph.digraph import check_size
from nength_cli.graph.named_digraph import NamedDigraph, from_entries
from nength_cli.graph.sequence_graph import SequenceGraph
from nength_cli.graph.texts import Texts
from nength_cli.graph.unfold import unfold
from nength_cli.index.container import Sections
from nength_cli.index.layout import Description
from nength_cli.index.notes import pack_notes
from nength_cli.paper.locators import as_walks
from nength_cli.transform.budget import spare_memory
from nength_cli.transform.computed.rows import add_computed_rows, add_text
from nength_cli.transform.graph_sections import add_graph_sections, add_names
from nength_cli.transform.memory import Memory
from nength_cli.transform.options import BuildOptions
from nength_cli.transform.stored_rows import StoredRows, as_arcs

_ENCODINGS = {"arcs": as_arcs, "walks": as_walks}


def index_path_for(graph: str) -> str:
    if graph == "-" or (os.path.exists(graph) and not os.path.isfile(graph) and not os.path.isdir(graph)):
        raise UsageError("a graph from a pipe has no name to put the index beside; give -o INDEX")
    return os.path.splitext(without_compression(graph))[0] + ".nength"


def build_from_file(path: str, file: BinaryIO, options: BuildOptions, how: Reading) -> tuple[Description, int]:
    """Returns the description of the index and its size."""
    options.check()
    # In a list, so that the builder can hold the only reference, and free the graph once it has been unfolded.
    graphs: list[Any] = [read_graph(path, how._replace(with_paths=not options.no_paths))]
    if isinstance(graphs[0], NamedDigraph):
        return _build_named(graphs.pop(), file, options, False)
    source = "standard input" if path == "-" else path
    if options.computes(graphs[0].alphabet, graphs[0].strands * len(graphs[0].text)):
        return _build_computed(graphs.pop(), file, options, source, how.temp_dir)
    return _build_stored(graphs.pop(), file, options, source)


def build_from_network(network: Any, file: BinaryIO, options: BuildOptions) -> tuple[Description, int]:
    from nength_cli.formats.graphs.networks import network_entries

    options.check()
    if not len(network):
        raise UsageError("the graph has no vertices")
    graph = from_entries(network_entries(network, "the graph"))
    return _build_named(graph, file, options, all(type(node) is int for node in network))


def _build_computed(
    graph: SequenceGraph, file: BinaryIO, options: BuildOptions, source: str, temp_dir: str | None
) -> tuple[Description, int]:
    sections, memory = Sections(Spool(temp_dir)), Memory(options.max_memory)
    crossings, facts = add_graph_sections(sections, graph, options, source, lambda size: memory.hold(paths=size))
    description = add_text(sections, graph, crossings, facts, options)
    del graph, crossings
    memory.hold(paths=0)
    return _write(file, sections, add_computed_rows(sections, description, options, memory))


def _build_stored(graph: SequenceGraph, file: BinaryIO, options: BuildOptions, source: str) -> tuple[Description, int]:
    vertices = graph.strands * len(graph.text)
    check_size(vertices, 2 * len(graph.links))
    if options.max_memory is not None:
        spare_memory(options.max_memory, vertices, 2 * len(graph.links))
    sections = Sections()
    crossings, facts = add_graph_sections(sections, graph, options, source, int)
    digraph, starts = unfold(graph, crossings), graph.starts
    if graph.strands == 1:
        sections.add("residues", digraph.labels)
    del graph, crossings
    rows = StoredRows(digraph, options, facts, starts)
    del digraph, starts
    return _write(file, sections, rows.finish(sections, _ENCODINGS[options.states]))


def _build_named(
    graph: NamedDigraph, file: BinaryIO, options: BuildOptions, integer_names: bool
) -> tuple[Description, int]:
    options.computes("labels", graph.digraph.vertices)
    sections = Sections()
    add_names(sections, Texts.of([name.encode(errors="surrogateescape") for name in graph.names]))
    if any("\t" in name or "\n" in name for name in graph.names):
        warn("a vertex has a tab or a line break in its name, which would break a TSV row; use --format jsonl")
    sections.add("notes", b"".join(pack_notes({"order": np.diff(graph.order, prepend=0)})))
    facts: dict[str, Any] = dict.fromkeys(["segments", "links", "skipped_links", "paths", "shard", "shards"], 0)
    facts |= {"alphabet": "labels", "split": "", "integer_names": integer_names}
    rows = StoredRows(graph.digraph, options, facts, np.zeros(1, np.int64))
    return _write(file, sections, rows.finish(sections, _ENCODINGS[options.states]))


def _write(file: BinaryIO, sections: Sections, facts: Description) -> tuple[Description, int]:
    sections.add("description", facts.encode())
    return facts, sections.write(file)
