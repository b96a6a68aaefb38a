"""How to report."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from nength_cli import limits
from nength_cli.errors import UsageError, shown
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.search._letters import Letters
from nength_cli.search.matching import Matching

if TYPE_CHECKING:
    from nength_cli.index._paths import Paths

TABLE_FORMATS = ("tsv", "jsonl")
FORMATS = (*TABLE_FORMATS, "gaf", "bed", "bandage")


class Reporting(NamedTuple):
    command: str = "locate"
    format: str = "tsv"
    reference: str | None = None
    all_walks: bool = False
    max_hits: int | None = None
    absolute: bool = False

    @property
    def most_rows(self) -> int | None:
        return limits.ALL_WALKS if self.all_walks and self.max_hits is None else self.max_hits

    def check(self, indexes: Sequence[StoredIndex], is_whole: bool) -> None:
        """`is_whole` is False for one shard, whose fellows may have the paths that it lacks."""
        if self.format not in (TABLE_FORMATS if self.command == "query" else FORMATS):
            raise UsageError(f"`{self.command}` has no --format {self.format}")
        if self.all_walks and self.format != "gaf":
            raise UsageError("--all-walks needs --format gaf, the one format that shows walks")
        if self.reference is not None and self.format not in TABLE_FORMATS:
            raise UsageError(f"--reference adds columns to tsv and jsonl, and {self.format} has fixed columns")
        if self.max_hits is not None and (self.max_hits < 0 or self.format == "bandage"):
            raise UsageError("--max-hits is 0 or more, and is not for bandage, whose rows sum all the queries")
        if self.absolute and self.reference is None and self.format != "bed":
            raise UsageError("--absolute changes coordinates on paths; give --format bed or --reference")
        option = "--reference" if self.reference is not None else f"--format {self.format}"
        if indexes[0].description.alphabet == "labels" and option not in ("--format tsv", "--format jsonl"):
            raise UsageError(f"{option} needs segments and paths, and this is the index of an edge list")
        if self.format == "gaf" and any(index.description.arrows for index in indexes):
            raise UsageError("GAF cannot spell a walk through segments with > or < in their names; rename them")
        if option in ("--reference", "--format bed"):
            self._check_paths(indexes, option, is_whole)

    def _check_paths(self, indexes: Sequence[StoredIndex], option: str, is_whole: bool) -> None:
        for index in indexes:
            if index.description.no_paths:
                raise UsageError(f"{option} needs paths, and {index.path} was built with --no-paths")
        if is_whole:
            self.check_path_names([name for index in indexes for name in index.path_names])

    def check_path_names(self, names: list[bytes]) -> None:
        if not names and (self.reference is not None or self.format == "bed"):
            raise UsageError("--format bed and --reference need paths, and this graph has no P or W lines or rGFA tags")
        if self.reference is not None and not any(name.startswith(os.fsencode(self.reference)) for name in names):
            raise UsageError(f"no path's name starts with {shown(self.reference)}; the first is {shown(names[0])}")

    def header(self, matching: Matching, alphabet: str) -> bytes:
        if self.format != "tsv":
            return b""
        columns = ["#query", *(["start", "end"] if matching.has_spans else [])]
        if self.command == "query":
            columns += ["hits"] if matching.has_spans else ["length", "matched", "hits"]
        else:
            columns += ["vertex"] if alphabet == "labels" else ["segment", "strand", "offset"]
            columns += ["ref_path", "ref_position", "ref_strand", "ref_distance"] * (self.reference is not None)
            columns += ["mismatches"] * (matching.mismatches is not None)
        return "\t".join(columns).encode() + b"\n"

    def output(self, matching: Matching, partial: bool) -> Output:
        counts, json = self.command == "query", self.format == "jsonl"
        return Output(counts, json, matching.has_spans, matching.is_sparse, self.most_rows, partial)

    def _paths(self, index: StoredIndex) -> "Paths":
        if not (self.absolute and index.description.paths):
            return index.paths
        from nength_cli.report.absolute import absolute_paths

        return absolute_paths(index)

    def reports(self, index: StoredIndex, matching: Matching) -> Callable[[Output, Letters], Report]:
        """A maker of reports, one for each thread. Each format's kernel is loaded only if it is used."""
        states, segments, mismatches = index.states, index.segments, matching.mismatches or 0
        if self.command == "query":
            return lambda output, _: Report(states, segments, output)
        if self.format == "bed":
            from nength_cli.report._bed import Bed
            from nength_cli.search._occurrences import Occurrences

            paths = self._paths(index)
            return lambda output, letters: Bed(states, segments, output, Occurrences(paths, letters, mismatches))
        if self.format in ("gaf", "bandage"):
            from nength_cli.report._walks import Gaf, Touched
            from nength_cli.search._tracer import Tracer

            def traced(output: Output, letters: Letters) -> Report:
                tracer = Tracer(segments, letters, touching=self.format == "bandage")
                if self.format == "bandage":
                    return Touched(states, segments, output, tracer, mismatches)
                return Gaf(states, segments, output, tracer, mismatches, self.all_walks, index.description.letters)

            return traced

        from nength_cli.report._table import Table

        if self.reference is None:
            return lambda output, _: Table(states, segments, output, None, matching.mismatches is not None)

        from nength_cli.report._nearest import Nearest
        from nength_cli.report._reference import Reference

        prefix, paths = os.fsencode(self.reference), self._paths(index)
        chosen = bytes(name.startswith(prefix) for name in index.path_names)
        return lambda output, _: Table(
            states, segments, output, Reference(Nearest(paths, chosen)), matching.mismatches is not None
        )
