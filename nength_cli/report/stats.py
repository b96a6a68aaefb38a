"""The summary of a run, for standard error and for --stats."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from nength_cli.errors import counted
from nength_cli.report._output import Output


class Stats(NamedTuple):
    reads: int
    matched: int  # reads with at least one hit
    hits: int
    cut: int  # reads that lost rows to --max-hits
    matched_lengths: dict[int, int]  # of each read's longest match
    rows: int = 0
    longest_read: int = 0
    on_paths: int | None = None  # how many occurrences or carriers were written, in a report about paths
    carried: int = 0  # the reads that have any of those
    picks_paths: bool = False

    def summary(self) -> str:
        text = f"{self.matched:,} of {counted(self.reads, 'query', 'queries')} matched"
        if self.on_paths is None:
            return f"{text}, with {counted(self.hits, 'hit')}" + f", in {counted(self.rows, 'row')}" * bool(self.cut)
        occurrences, lacking = counted(self.on_paths, "occurrence"), self.matched - self.carried
        if self.picks_paths:
            text = f"{self.carried:,} of {counted(self.reads, 'query', 'queries')} matched, with {occurrences}"
            more = f"; no path of those has the match of {lacking:,} more" * bool(lacking)
            return f"{text} on the paths that --paths picks{more}"
        if self.hits and not self.on_paths and not self.cut:
            return f"{text} a walk of the graph, but no path carries the match"
        more = f"; {lacking:,} matched only a walk that no path carries" if lacking and not self.cut else ""
        return f"{text}, with {occurrences} on paths{more}"

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._fields[:5]}

    def as_json(self, path: str, **more: int) -> bytes:
        total = sum(length * reads for length, reads in self.matched_lengths.items())
        row = {"reads": self.reads, "matched": self.matched, "hits": self.hits, **more}
        lengths = {str(length): reads for length, reads in self.matched_lengths.items()}
        about, mean = (
            "Reads searched against a sequence graph, and those that matched.",
            round(total / max(self.reads, 1), 1),
        )
        return multiqc_table(
            path, "matches", about, row, {**row, "matched_lengths": lengths}, {"Mean matched length": mean}
        )


def multiqc_table(
    path: str,
    topic: str,
    about: str,
    counts: dict[str, int],
    facts: dict[str, Any],
    more: dict[str, float] | None = None,
) -> bytes:
    """The `facts`, and then the keys that make it MultiQC custom content. The sample is named after the file."""
    sample, name = (
        os.path.basename(path).removesuffix(".json").removesuffix("_mqc"),
        f"nength_{topic}".removesuffix("_matches"),
    )
    document = {
        **facts,
        "id": name,
        "section_name": name.replace("_", " "),
        "description": about,
        "plot_type": "table",
        "pconfig": {"id": f"{name}_table", "title": f"nength: {topic}"},
        "headers": {key: {"title": key.capitalize().replace("_", " "), "format": "{:,.0f}"} for key in counts},
        "data": {sample: counts | (more or {})},
    }
    return json.dumps(document, indent=2).encode() + b"\n"


def stats_of(outputs: Sequence[Output]) -> Stats:
    lengths: Counter[int] = Counter()
    for output in outputs:
        for length, reads in output.matched_lengths():
            lengths[length] += reads
    reads, matched, hits, cut = (sum(getattr(output, name) for output in outputs) for name in Stats._fields[:4])
    rows, longest = sum(output.rows for output in outputs), max(output.longest_read for output in outputs)
    return Stats(reads, matched, hits, cut, dict(sorted(lengths.items())), rows, longest)
