"""The powerset construction under a budget."""

from dataclasses import dataclass

import numpy as np

from nength_cli.graph.digraph import NO_LABEL, Array, Digraph, run_starts
from nength_cli.progress import progress
from nength_cli.transform._powerset import Lanes, Powerset
from nength_cli.transform._state_rows import BaseRows, LetterRows
from nength_cli.transform._table import StateTable
from nength_cli.transform.budget import Budget
from nength_cli.transform.cycle import Cycle, identifying_cycle

_LANES = 4
_UNLIMITED = 256
# Each round lets a vertex pay for more states, so a tangle waits until the rest of the graph is done.
_ALLOWANCES = (8, 255, _UNLIMITED)
_COMPACT_SMALLEST = 25  # --compact expands no state with fewer members


@dataclass
class SingletonEdges:
    """All but the chained ones, sorted by tail and label."""

    tails: Array
    labels: Array
    targets: Array


@dataclass
class Construction:
    """Rows are numbered: singletons by vertex, the root, then the spanners."""

    order: Array  # the identifying cycle
    table: StateTable
    rows: BaseRows | LetterRows  # of the root and the spanners
    powerset: Powerset

    def expand(self, budget: Budget) -> int:
        """Finds the spanners, frees what that took, and returns how many are left on the frontier."""
        table, rows, powerset = self.table, self.rows, self.powerset
        with progress("powerset", "states") as advance:
            for allowance in _ALLOWANCES:
                if allowance == _UNLIMITED:
                    budget = budget.for_tangles(len(self.order), table.count, table.bytes + rows.bytes, powerset.work)
                powerset.retry_deferred()
                more = True
                while more and powerset.work < budget.work and table.bytes + rows.bytes < budget.bytes:
                    before = powerset.expanded
                    more = powerset.expand(allowance, budget.states, powerset.work + (1 << 15))
                    advance(powerset.expanded - before)
        del self.powerset
        table.forget_slots()
        return table.count - powerset.expanded


def begin(
    graph: Digraph, budget: Budget, compact: bool, dna: bool, threads: int
) -> tuple[Construction, SingletonEdges]:
    """The successors of the root and of every singleton, which inversion and the frontier need at any budget."""
    cycle = identifying_cycle(graph, threads)
    order = cycle.order
    label_stops = _label_stops(graph, order)
    lanes = _lanes(graph, cycle, label_stops[1:])
    heads = cycle.positions[graph.heads]
    del cycle

    expected = min(graph.vertices // (16 if compact else 1), budget.states, budget.bytes // 24)
    table = StateTable(graph.vertices, expected, graph.hidden_source)
    root_edges = _root_edges(graph, table, order, label_stops, heads)
    pairs = graph.tails.astype(np.int64) << 16 | graph.edge_labels
    pairs, targets = _intern(table, order, pairs, heads, heads + 1)
    singletons = SingletonEdges((pairs >> 16).astype(np.uint32), pairs.astype(np.uint16), targets)

    rows = BaseRows() if dna else LetterRows()
    powerset = Powerset(table, rows, lanes, order, root_edges, _COMPACT_SMALLEST if compact else 2)
    return Construction(order, table, rows, powerset), singletons


def _label_stops(graph: Digraph, order: Array) -> Array:
    """Where the unlabelled vertices end on the cycle, and then where each label's vertices end."""
    labels = np.arange(len(graph.letters) + 1)
    low, high = np.zeros_like(labels), np.full_like(labels, len(order))
    while (searching := low < high).any():
        middle = (low + high) // 2
        found = graph.labels[order[np.minimum(middle, len(order) - 1)]]
        inside = (found == NO_LABEL) | (found < labels)
        low, high = np.where(searching & inside, middle + 1, low), np.where(inside, high, middle)
    return low


def _lanes(graph: Digraph, cycle: Cycle, label_stops: Array) -> Lanes:
    listed = ~cycle.primary
    tails, heads, labels = graph.tails[listed], graph.heads[listed], graph.edge_labels[listed]
    if len(graph.letters) > _LANES:
        laneless = np.flatnonzero((graph.labels >= _LANES) & (cycle.parents < graph.vertices))
        tails = np.concatenate([tails, cycle.parents[laneless]])
        heads, labels = np.concatenate([heads, laneless]), np.concatenate([labels, graph.labels[laneless]])
    tails = cycle.positions[tails]
    by_tail = np.argsort(tails)
    edges = (labels.astype(np.uint64) << np.uint64(32) | cycle.positions[heads])[by_tail]
    tails = tails[by_tail]
    firsts = np.flatnonzero(run_starts(tails))
    return Lanes(
        graph.labels, cycle, label_stops, tails[firsts], np.append(firsts, len(tails)).astype(np.uint32), edges
    )


def _root_edges(graph: Digraph, table: StateTable, order: Array, label_stops: Array, heads: Array) -> Array:
    """A label leads to the vertices that carry it, and to the heads of its other edges."""
    carried = np.flatnonzero(np.diff(label_stops))
    other = graph.edge_labels != graph.labels[graph.heads]
    labels, rows = _intern(
        table,
        order,
        np.concatenate([carried, graph.edge_labels[other]]),
        np.concatenate([label_stops[carried], heads[other]]).astype(np.uint32),
        np.concatenate([label_stops[carried + 1], heads[other] + 1]).astype(np.uint32),
    )
    return np.column_stack([labels, rows]).astype(np.uint32)


def _intern(table: StateTable, order: Array, keys: Array, starts: Array, stops: Array) -> tuple[Array, Array]:
    """The distinct keys, and for each the row whose state is the union of the arcs with that key."""
    by_key = np.lexsort((starts, keys))
    keys = keys[by_key]
    firsts = np.flatnonzero(run_starts(keys))
    rows = np.empty(len(firsts), np.uint32)
    table.intern_groups(starts[by_key], stops[by_key], np.append(firsts, len(keys)), order, rows)
    return keys[firsts], rows
