"""The facts that `info` prints."""

from collections.abc import Sequence
from typing import Any

from nength_cli.index.layout import Description
from nength_cli.index.stored import StoredIndex, watched

_COUNTS = ("vertices", "edges", "spanners", "locators", "frontier", "segments", "links", "skipped_links", "paths")
_OPTIONS = ("states", "sentinels", "max_states", "max_memory", "compact", "no_paths")
_ARRAY_M = ("bases", "branches", "spanner_groups", "row_starts", "row_labels", "targets", "sentinel_rows")


def paper_bits(facts: Description) -> int:
    """The size of the paper's array m. The root is one of its spanners."""
    letters, sentinels = len(facts.letters), facts.sentinels
    entries = (letters + sentinels) * (facts.spanners + 1) + letters * facts.vertices + sentinels * facts.locators
    return entries * facts.pointer_bits


@watched
def describe(indexes: Sequence[StoredIndex]) -> dict[str, Any]:
    """For a folder, counts and sizes are sums, and the options are the first shard's."""
    descriptions, first = [index.description for index in indexes], indexes[0].description
    sections = {
        name: sum(len(index.container.sections[name]) for index in indexes) for name in indexes[0].container.sections
    }
    walks = all(facts.states == "walks" for facts in descriptions)
    return {
        "format_version": max(index.container.version for index in indexes),
        "alphabet": first.alphabet,
        "rows": "computed" if first.computed else "stored",
        "letters": "".join(sorted({letter for facts in descriptions for letter in facts.letters})),
        **{name: sum(getattr(facts, name) for facts in descriptions) for name in _COUNTS},
        "bytes": sum(index.container.size for index in indexes),
        "paper_formula_bytes": sum(-(-paper_bits(facts) // 8) for facts in descriptions) if walks else None,
        "stored_rows_bytes": sum(sections[name] for name in _ARRAY_M),
        "shard": first.shard + 1 if first.split and len(indexes) == 1 else None,
        "shards": first.shards or None,
        "options": {name: getattr(first, name) for name in _OPTIONS},
        "sections": {name: size for name, size in sections.items() if size},
    }


def frontier_note(frontier: int, compact: bool) -> str:
    cause = "as --compact asks" if compact else "past the budget"
    return f"{frontier:,} states are on the frontier, {cause}: answers are exact, and queries through them are slower"
