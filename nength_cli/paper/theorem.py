"""The inversion theorem: a graph from its powerset sort alone.

The language of a vertex is the set of strings that its walks spell, and a state's is the union of its
members'. If each vertex has an identifying walk, then v is in S exactly when the language of {v} is inside
the language of S. So the singletons are the vertices whose language holds no other's.
"""

from collections import deque
from collections.abc import Iterator

import networkx as nx
import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError, shown
from nength_cli.graph.digraph import Array
from nength_cli.graph.named_digraph import Entry, NamedDigraph
from nength_cli.paper.whole import State, Successors, step

Moves = list[dict[str, int]]  # for each vertex and label, the one head


class _MismatchError(Exception):
    """The input is not what transforming the graph found gives."""


def invert_powerset(sort: NamedDigraph, sentinel_labels: str, source: str) -> list[Entry]:
    if len(sort.names) > limits.POWERSET_VERTICES:
        raise NengthError(
            f"{source} has {len(sort.names):,} vertices; `invert --powerset` compares every pair, "
            f"and takes at most {limits.POWERSET_VERTICES:,}"
        )
    try:
        moves = _moves(sort)
        inside = _inclusions(moves, source)
        singletons = np.flatnonzero(inside.sum(axis=0) == 1).tolist()
        states = [frozenset(np.flatnonzero(column).tolist()) for column in inside[singletons].T]
        successors = [{label: set(states[head]) for label, head in moves[row].items()} for row in singletons]
        _check(sort.names, moves, states, successors)
    except _MismatchError as error:
        raise NengthError(
            f"{source} is not the powerset sort of the graph found, or that graph lacks identifying walks: {error}"
        ) from None
    return list(_entries([sort.names[row] for row in singletons], successors, sentinel_labels))


def _moves(sort: NamedDigraph) -> Moves:
    graph = sort.digraph
    moves: Moves = [{} for _ in sort.names]
    for tail, head, label in zip(graph.tails.tolist(), graph.heads.tolist(), graph.edge_labels.tolist(), strict=True):
        if moves[tail].setdefault(graph.letters[label], head) != head:
            raise _MismatchError(f"{shown(sort.names[tail])} has two edges labelled {shown(graph.letters[label])}")
    return moves


def _inclusions(moves: Moves, source: str) -> Array:
    """inside[a, b]: whether a's language is inside b's. It is the greatest relation that every edge keeps."""
    size = len(moves)
    tails: dict[str, list[int]] = {}
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from(range(size))
    for tail, row in enumerate(moves):
        network.add_edges_from((tail, head) for head in row.values())
        for label in row:
            tails.setdefault(label, []).append(tail)
    columns = {label: (np.array(rows), np.array([moves[row][label] for row in rows])) for label, rows in tails.items()}

    inside = np.ones((size, size), bool)
    queue, queued, steps = deque(nx.dfs_postorder_nodes(network)), set(range(size)), 0
    while queue:
        vertex = queue.popleft()
        queued.remove(vertex)
        row = inside[vertex].copy()
        for label, head in moves[vertex].items():
            kept = np.zeros(size, bool)
            kept[columns[label][0]] = inside[head][columns[label][1]]
            row &= kept
        steps += len(moves[vertex])
        if steps > limits.POWERSET_STEPS:
            raise NengthError(f"{source}: comparing its languages takes more than {limits.POWERSET_STEPS:,} steps")
        if (row != inside[vertex]).any():
            inside[vertex] = row
            waking = [tail for tail in network.predecessors(vertex) if tail not in queued]
            queue.extend(waking)
            queued.update(waking)
    return inside


def _check(names: list[str], moves: Moves, states: list[State], successors: Successors) -> None:
    """Transforms the graph again, a state at a time, and compares."""
    rows: dict[State, int] = {}
    for row, state in enumerate(states):
        if not state or rows.setdefault(state, row) != row:
            raise _MismatchError(f"{shown(names[row])} has no state of its own")
    root = frozenset(range(len(successors)))
    if root not in rows:
        raise _MismatchError("no vertex is the root, whose state is every vertex")
    for row, state in enumerate(states):
        if step(successors, state) != {label: states[head] for label, head in moves[row].items()}:
            raise _MismatchError(f"the edges of {shown(names[row])} are not those of its state")
    queue = [rows[root], *(row for row, state in enumerate(states) if len(state) == 1)]
    reached = set(queue)
    for row in queue:
        fresh = set(moves[row].values()) - reached
        queue += fresh
        reached |= fresh
    if len(reached) < len(states):
        raise _MismatchError(f"no walk from the root reaches {shown(names[min(set(range(len(states))) - reached)])}")


def _entries(names: list[str], successors: Successors, sentinel_labels: str) -> Iterator[Entry]:
    edges = [
        (tail, head, label)
        for tail, row in enumerate(successors)
        for label in sorted(row)
        for head in sorted(row[label])
        if label not in sentinel_labels
    ]
    yield from ((names[tail], names[head], label) for tail, head, label in edges)
    joined = {vertex for edge in edges for vertex in edge[:2]}
    yield from ((name,) for vertex, name in enumerate(names) if vertex not in joined)
