"""The end of the line, for a whole index or for merged shards: the header, the tallies, and what comes last."""

import mmap
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, BinaryIO

from nength_cli.errors import warn
from nength_cli.report._output import Output
from nength_cli.report._tally import Carriers, Coverage, Histogram, Matrix, Tally
from nength_cli.report.formats.bandage import BandageWriter
from nength_cli.report.formats.table import FORMATS
from nength_cli.report.manifest import Manifest, whole_groups
from nength_cli.report.options import Reporting
from nength_cli.report.stats import Stats, stats_of
from nength_cli.report.writer import RowWriter
from nength_cli.search.matching import Matching


class Finisher:
    def __init__(self, matching: Matching, reporting: Reporting, alphabet: str, manifests: Sequence[Manifest]) -> None:
        self._matching, self._reporting, self._alphabet, self._manifests = matching, reporting, alphabet, manifests
        self._groups: list[bytes] = []
        # From each shard's columns to the tally's.
        self.mappings: list[Any] = [range(reporting.error_counts(matching))] * len(manifests)
        if reporting.grouping:
            self._groups, self.mappings = whole_groups(manifests, reporting.grouping, reporting.paths)
        elif reporting.format == "coverage":
            counts = [manifest.covered.count if manifest.covered else 0 for manifest in manifests]
            self.mappings = [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]

    def writer(self, file: BinaryIO) -> RowWriter:
        kind = self._reporting.format
        if kind == "bandage":
            return BandageWriter(file, [name for manifest in self._manifests for name in manifest.path_names])
        columns = [name.encode() for name in self._reporting.columns(self._matching, self._alphabet)]
        header = b"#" + b"\t".join(columns + self._groups * (kind == "matrix")) + b"\n"
        return RowWriter(file, header if FORMATS[kind].has_header else b"")

    def output(self) -> Output:
        """One for each thread."""
        tally: Tally | None = None
        if self._reporting.carriers:
            tally = Carriers(self._groups, self._reporting.format == "jsonl", self._reporting.site)
        elif columns := self._reporting.error_counts(self._matching):
            tally = Histogram(columns, self._reporting.format == "jsonl")
        elif self._reporting.format == "matrix":
            tally = Matrix(len(self._groups), once_a_span=self._matching.kmers is not None)
        elif self._reporting.format == "coverage":
            columns = self.mappings[-1].stop
            tally = Coverage(columns, mmap.mmap(-1, 8 * columns + 8, flags=mmap.MAP_PRIVATE | mmap.MAP_ANON))
        return Output(self._reporting.shape(self._matching), False, tally)

    def finish(self, writer: RowWriter, outputs: Sequence[Output]) -> Stats:
        if self._reporting.format == "coverage":
            self._write_coverage(writer, [output.tally for output in outputs])
        if self._reporting.format == "matrix" and self._matching.best:
            warn(
                "with --best the matrix counts only the copies with the fewest errors in any sample, so a 0 may be a "
                "worse copy and not an absent one; leave out --best to see who has a query"
            )
        writer.finish()
        stats = stats_of(outputs)
        if not (self._reporting.grouping or self._reporting.format == "bed"):
            return stats
        return stats._replace(
            on_paths=sum(output.tally.total if output.tally else output.rows for output in outputs),
            carried=sum(output.carried for output in outputs),
            picks_paths=bool(self._reporting.paths),
        )

    def _write_coverage(self, writer: RowWriter, tallies: list[Any]) -> None:
        import numpy as np

        from nength_cli.report.formats.coverage import coverage_rows

        sums = np.frombuffer(tallies[0].totals(), np.int64)
        for tally in tallies[1:]:
            sums += np.frombuffer(tally.totals(), np.int64)
        for rows in coverage_rows([manifest.covered for manifest in self._manifests if manifest.covered], sums):
            writer.write(rows)
