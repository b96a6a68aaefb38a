"""The inversion theorem: a graph from its powerset sort alone.

The language of a vertex is the set of strings that its walks spell, and a state's is the union of its
members'. If each vertex has an identifying walk, then v is in S exactly when the language of {v} is inside
the language of S. So the singletons are the vertices whose language holds no other's.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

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
    if len(sort.names) > limits.POWERSET_STATES:
        raise NengthError(
            f"{source} has {len(sort.names):,} vertices; `invert --powerset` compares every pair, "
            f"and takes at most {limits.POWERSET_STATES:,}"
        )
    try:
        moves = _moves(sort)
        singletons, states = _states(_inclusions(moves, source))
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


def _inclusions(moves: Moves, source: str) -> list[Array]:
    """For each vertex, those whose languages hold its own. It is the greatest relation that every edge keeps.

    Each starts with every vertex. The one with the fewest narrows its predecessors first, so most are short at once.
    """
    by_label: dict[str, list[tuple[int, int]]] = {}
    entering: list[list[tuple[int, str]]] = [[] for _ in moves]
    for tail, row in enumerate(moves):
        for label, head in row.items():
            by_label.setdefault(label, []).append((tail, head))
            entering[head].append((tail, label))
    edges = {label: np.array(pairs, np.uint16).T.copy() for label, pairs in by_label.items()}
    every, marked = np.arange(len(moves), dtype=np.uint16), np.zeros(len(moves), bool)
    network: nx.Graph[int] = nx.from_dict_of_lists(
        {tail: list(row.values()) for tail, row in enumerate(moves)}, nx.DiGraph
    )
    queue = [(len(moves), turn, vertex) for turn, vertex in enumerate(nx.dfs_postorder_nodes(network))]
    holders, steps = [every] * len(moves), 0
    most = limits.POWERSET_STEPS + limits.POWERSET_STEPS_PER_EDGE * sum(map(len, moves))
    while queue:
        size, _, head = heappop(queue)
        if size > len(own := holders[head]):
            continue
        if (steps := steps + len(entering[head])) > most:
            raise NengthError(f"{source}: comparing its languages takes more than {most:,} steps")
        marked[own] = True
        for tail, label in entering[head]:
            (tails, heads), before = edges[label], holders[tail]
            if before is every:
                after = tails[marked.take(heads)]
            else:
                at = tails.searchsorted(before)
                after = before[(tails.take(at, mode="clip") == before) & marked.take(heads.take(at, mode="clip"))]
            if len(after) < len(before):
                holders[tail] = after
                heappush(queue, (len(after), 0, tail))
        marked[own] = False
    return holders


def _states(holders: list[Array]) -> tuple[list[int], list[State]]:
    """The singletons, and each vertex's members as places in that list."""
    held = np.zeros(len(holders), np.int64)
    for each in holders:
        held[each] += 1
    singletons: list[int] = np.flatnonzero(held == 1).tolist()
    members: list[list[int]] = [[] for _ in holders]
    for member, row in enumerate(singletons):
        for holder in holders[row].tolist():
            members[holder].append(member)
    return singletons, list(map(frozenset, members))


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
