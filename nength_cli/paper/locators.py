"""States as the paper's locating walks."""

from typing import Any

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.index.layout import Description
from nength_cli.native._numbers import pack_numbers
from nength_cli.paper._locators import Locators
from nength_cli.paper.de_bruijn import de_bruijn
from nength_cli.progress import progress
from nength_cli.transform._table import StateTable
from nength_cli.transform.budget import Budget
from nength_cli.transform.powerset import Construction


def as_walks(found: Construction, facts: Description, budget: Budget) -> tuple[dict[str, Any], int]:
    """The sections and the number of locators. The identifying cycle runs through the vertices in order."""
    hidden_source, sentinels = facts.hidden_source, facts.sentinels
    vertices = len(found.order)
    labels = de_bruijn(vertices, sentinels)
    table = StateTable(vertices, min(8 * found.table.count, budget.bytes // 24), hidden_source)
    locators = Locators(found.table, found.order, table, labels, sentinels)
    with progress("locators", "states") as advance:
        more = True
        while more:
            before = table.count
            more = locators.expand(locators.work + (1 << 18))
            advance(table.count - before)
            size = table.bytes + len(locators.pointers) + found.table.bytes
            if table.count > budget.states or size > budget.bytes or locators.work > budget.work:
                raise NengthError(
                    f"the locators of --states walks pass the budget, at {table.count - 1:,} states and "
                    f"{size >> 20:,}M; raise --max-states or --max-memory, or use --states arcs"
                )
    table.forget_slots()
    pointers = np.frombuffer(memoryview(locators.pointers), np.uint32)
    sections = {
        "sentinel_rows": pack_numbers(pointers, (vertices + table.count).bit_length()),
        "sentinel_labels": pack_numbers(labels.astype(np.uint32), (sentinels - 1).bit_length()),
    }
    return sections, table.count - found.table.count
