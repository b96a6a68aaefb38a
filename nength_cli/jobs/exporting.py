"""Writes the whole nength of a small graph."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

from nength_cli.formats.graphs.dot import Attributes, dot_lines
from nength_cli.formats.graphs.edge_list import edge_list_lines
from nength_cli.graph import links
from nength_cli.graph.named_digraph import NamedDigraph
from nength_cli.graph.unfold import unfold
from nength_cli.index.stored import StoredIndex, watched
from nength_cli.jobs.inverting import whole_graph
from nength_cli.paper.whole import Nength, check_exportable, whole_nength

_GREY = "#999999"
_STYLES = {
    "singleton": {"shape": "ellipse", "style": "filled", "fillcolor": "#ffffff"},
    "root": {"shape": "box", "style": "filled,bold", "fillcolor": "#a6cee3", "peripheries": "2"},
    "spanner": {"shape": "box", "style": "filled", "fillcolor": "#a6cee3"},
    "locator": {"shape": "hexagon", "style": "filled", "fillcolor": "#fdbf6f"},
    "other": {"shape": "box", "style": "dotted,rounded"},
}
_MEMBERS_A_LINE = 6


@watched
def export(indexes: Sequence[StoredIndex], kind: str, sentinels: int, file: BinaryIO) -> Nength:
    check_exportable(sum(index.description.vertices for index in indexes))
    nength = _nength_of(indexes, sentinels)
    entries = [(str(tail), str(head), label) for tail, head, label in nength.edges]
    if kind == "dot":
        file.writelines(dot_lines(_dot_nodes(nength), _dot_edges(nength)))
    elif kind == "graphml":
        from nength_cli.formats.graphs.networks import entries_as_network, write_graphml

        network = entries_as_network(entries, map(str, range(len(nength.states))))
        for row, role in enumerate(nength.kinds):
            network.nodes[str(row)].update(kind=role, state=" ".join(_members(nength, row)))
        write_graphml(network, file)
    else:
        file.writelines(edge_list_lines(entries))
    return nength


def _nength_of(indexes: Sequence[StoredIndex], sentinels: int) -> Nength:
    graph = whole_graph(indexes)
    if isinstance(graph, NamedDigraph):
        return whole_nength(graph.digraph, graph.names, sentinels)
    names = [
        f"{name.decode(errors='replace')}{strand}{offset}"
        for name, length in zip(graph.names, graph.side_lengths[::2].tolist(), strict=True)
        for strand in "+-"[: graph.strands]
        for offset in range(length)
    ]
    return whole_nength(unfold(graph, links.crossings(graph, links.sort_out(graph)[2])), names, sentinels)


def _members(nength: Nength, row: int) -> list[str]:
    return [nength.names[vertex] for vertex in sorted(nength.states[row])]


def _dot_nodes(nength: Nength) -> Iterator[Attributes]:
    for row, role in enumerate(nength.kinds):
        members = _members(nength, row)
        lines = [", ".join(members[at : at + _MEMBERS_A_LINE]) for at in range(0, len(members), _MEMBERS_A_LINE)]
        yield {"label": "{" + ",\n".join(lines) + "}", "class": role, **_STYLES[role]}


def _dot_edges(nength: Nength) -> Iterator[tuple[int, int, Attributes]]:
    for tail, head, label in nength.edges:
        yield tail, head, {"label": label} | ({"color": _GREY, "fontcolor": _GREY} if label in nength.sentinels else {})
