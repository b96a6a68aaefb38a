"""The whole nength of a small graph, with every state spelled out as a set. This is the paper, word for word."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, count, islice

import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.graph.digraph import NO_LABEL, Digraph
from nength_cli.paper.de_bruijn import de_bruijn

State = frozenset[int]
Successors = list[dict[str, set[int]]]  # for each vertex and label, the heads

HIDDEN_SOURCE = "(source)"


@dataclass
class Nength:
    names: list[str]  # of the graph's vertices
    states: list[State]  # in the paper's row order: singletons, root, spanners, locators; then the others
    kinds: list[str]
    edges: list[tuple[int, int, str]]
    sentinels: str


def check_exportable(vertices: int) -> None:
    if vertices > limits.EXPORT_VERTICES:
        raise NengthError(
            f"the graph has {vertices:,} vertices, and `export` draws at most {limits.EXPORT_VERTICES:,}; "
            "`nength invert` gives back a graph of any size"
        )


def step(successors: Successors, state: State) -> dict[str, State]:
    heads: dict[str, set[int]] = defaultdict(set)
    for vertex in state:
        for label, vertices in successors[vertex].items():
            heads[label] |= vertices
    return {label: frozenset(heads[label]) for label in sorted(heads)}


def _close(successors: Successors, rows: dict[State, int], start: Iterable[State]) -> list[tuple[int, int, str]]:
    """Numbers every state that `start` leads to, in `rows`, and returns the edges of all those reached."""
    queue, edges = list(dict.fromkeys(start)), []
    reached = set(queue)
    for state in queue:
        for label, head in step(successors, state).items():
            edges.append((rows.setdefault(state, len(rows)), rows.setdefault(head, len(rows)), label))
            if head not in reached:
                reached.add(head)
                queue.append(head)
        if len(rows) > limits.POWERSET_STATES:
            raise NengthError(f"the nength has more than {limits.POWERSET_STATES:,} states, too many to write out")
    return edges


def whole_nength(graph: Digraph, names: list[str], sentinel_count: int) -> Nength:
    """Inversion from the bare transform needs every state and edge, also the "other" states that no index stores."""
    ordinary, names = _successors(graph, names)
    unused = (mark for mark in chain("$#%&!?@^~", map(chr, count(0x3B1))) if mark not in graph.letters)
    sentinels = "".join(islice(unused, sentinel_count))
    cycle = de_bruijn(len(names), sentinel_count).tolist()
    sentinel: Successors = [{sentinels[mark]: {(vertex + 1) % len(names)}} for vertex, mark in enumerate(cycle)]

    rows = {frozenset([vertex]): vertex for vertex in range(len(names))}
    root = frozenset(range(len(names)))
    rows.setdefault(root, len(rows))
    kinds = ["singleton"] * len(names) + ["root"] * (len(names) > 1)
    both = [{**marks, **letters} for marks, letters in zip(sentinel, ordinary, strict=True)]
    for kind, successors in ("spanner", ordinary), ("locator", sentinel), ("other", both):
        edges = _close(successors, rows, [root, *rows])
        kinds += [kind] * (len(rows) - len(kinds))
    edges.sort(key=lambda edge: (edge[0], edge[2] not in sentinels))
    return Nength(names, list(rows), kinds, edges, sentinels)


def _successors(graph: Digraph, names: list[str]) -> tuple[Successors, list[str]]:
    chained = np.flatnonzero(graph.chained)
    edges = [(vertex - 1, vertex, int(graph.labels[vertex])) for vertex in chained.tolist()]
    edges += zip(graph.tails.tolist(), graph.heads.tolist(), graph.edge_labels.tolist(), strict=True)
    entered = {head for _, head, _ in edges}
    orphans = [vertex for vertex in np.flatnonzero(graph.labels != NO_LABEL).tolist() if vertex not in entered]
    if orphans:
        edges += [(len(names), vertex, int(graph.labels[vertex])) for vertex in orphans]
        names = [*names, HIDDEN_SOURCE]
    successors: Successors = [defaultdict(set) for _ in names]
    for tail, head, label in edges:
        successors[tail][graph.letters[label]].add(head)
    return successors, names
