"""networkx graphs, and writing GraphML."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import networkx as nx

from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs.edge_list import label_among
from nength_cli.graph.named_digraph import Entry
from nength_cli.graph.sequence_graph import SequenceGraph

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def network_entries(network: Any, source: str) -> Iterator[Entry]:
    """An undirected edge can be walked both ways."""
    if len(set(map(str, network))) != len(network):
        raise NengthError(f"{source}: two vertices have the same name as text; rename one")
    yield from ((str(vertex),) for vertex in network)
    default = network.graph.get("edge_default", {})
    for tail, head, attributes in network.edges(data=True):
        attributes = {key: value for key, value in (default | attributes).items() if key != "id"}
        label = label_among(attributes, f"{source}, from {shown(str(tail))} to {shown(str(head))}")
        yield str(tail), str(head), label
        if not network.is_directed():
            yield str(head), str(tail), label


def entries_as_network(entries: Iterable[Entry], names: Iterable[str] = ()) -> Any:
    network: Any = nx.MultiDiGraph()
    network.add_nodes_from(names)
    for entry in entries:
        if len(entry) == 3:
            network.add_edge(entry[0], entry[1], label=entry[2])
        else:
            network.add_node(entry[0])
    return network


def sequence_graph_as_network(graph: SequenceGraph) -> Any:
    """A node for each segment and an edge for each link. An overlap of -1 is one that is not exact."""
    network: Any = nx.MultiDiGraph()
    names = [name.decode(errors="surrogateescape") for name in graph.names]
    text, starts = graph.text.tobytes().decode(), graph.starts.tolist()
    network.add_nodes_from((name, {"sequence": text[starts[i] : starts[i + 1]]}) for i, name in enumerate(names))
    for tail, head, overlap in graph.links.tolist():
        strands = {"from_strand": "+-"[tail & 1], "to_strand": "+-"[head & 1]}
        network.add_edge(names[tail >> 1], names[head >> 1], overlap=overlap, **strands)
    return network


def write_graphml(network: Any, file: BinaryIO) -> None:
    for text in [*network, *(label for *_, label in network.edges(data="label", default=""))]:
        if _NOT_XML.search(text):
            raise NengthError(f"{shown(text)} holds a character that XML cannot; choose another --format")
    # GraphML wants edge ids that are unique in the file, and networkx writes the keys as ids.
    numbered: Any = nx.MultiDiGraph()
    numbered.add_nodes_from(network.nodes(data=True))
    numbered.add_edges_from((*edge[:2], f"e{i}", edge[2]) for i, edge in enumerate(network.edges(data=True)))
    nx.write_graphml_xml(numbered, file)
