"""Makes the report for one index, once for each thread. Each format's kernels are loaded only if it is used."""

from typing import TYPE_CHECKING, Any

from nength_cli.align._letters import Letters
from nength_cli.index.samples import picked
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report._report import ErrorCounts, Report
from nength_cli.report.manifest import Manifest, manifest_of
from nength_cli.report.options import Reporting
from nength_cli.report.view import View
from nength_cli.search.matching import Matching

if TYPE_CHECKING:
    from nength_cli.paths._occurrences import Occurrences
    from nength_cli.report.formats._matrix import Counter


class ReportFactory:
    def __init__(self, index: StoredIndex, matching: Matching, reporting: Reporting) -> None:
        self._index, self._matching, self._reporting = index, matching, reporting
        self._indels, self.manifest = matching.tolerance.indels, Manifest([], [], [])
        self._links: Any = None, None
        if reporting.path_option or reporting.format == "bandage":
            self.manifest = manifest_of(index, with_repeats=bool(reporting.grouping))
        if reporting.format == "coverage":
            from nength_cli.report.formats.coverage import covered

            table, *self._links = covered(index, reporting.by == "link")
            self.manifest = self.manifest._replace(covered=table)
        if reporting.absolute and index.description.paths:
            from nength_cli.paths.absolute import absolute_paths

            self._paths = absolute_paths(index)
        elif reporting.path_option:
            self._paths = index.paths

    def make(self, output: Output, letters: Letters) -> Report:
        index, kind = self._index, self._reporting.format
        view = View(index.states, index.segments, None)
        if self._indels:
            from nength_cli.search._minima import Minima

            rows: Any = None if index.description.hidden_source else index.rows
            view = view._replace(minima=Minima(index.segments, rows, index.states))
        reporting = self._reporting
        if reporting.command == "query":
            return (ErrorCounts if reporting.error_counts(self._matching) else Report)(view, output)
        if kind == "bed":
            from nength_cli.report.formats._bed import Bed

            return Bed(view, output, self._occurrences(view, letters, picked(index.path_names, reporting.paths), True))
        if kind == "matrix":
            from nength_cli.report.formats._matrix import MatrixCounts

            return MatrixCounts(view, output, self._counter(view, letters))
        if kind == "gaf":
            from nength_cli.report.formats._gaf import Gaf, GafColumns

            return Gaf(view, output, GafColumns(letters, index.description.letters, reporting.vg), reporting.all_walks)
        if kind == "fasta":
            from nength_cli.report.formats._fasta import Fasta

            return Fasta(view, output, letters, index.description.letters)
        if kind == "coverage":
            from nength_cli.report.formats._coverage import Covering

            return Covering(view, output, letters, *self._links)
        if kind == "bandage":
            from nength_cli.report.formats._bandage import Touched

            return Touched(view, output, letters)
        return self._table(view, output, letters)

    def _occurrences(self, view: View, letters: Letters, wanted: list[bool], placed: bool) -> "Occurrences":
        if self._indels:
            from nength_cli.paths._edits import PathEdits

            return PathEdits(self._paths, letters, bytes(wanted), view.minima if self._reporting.carriers else None)
        from nength_cli.paths._occurrences import Occurrences

        return Occurrences(self._paths, letters, bytes(wanted), placed)

    def _counter(self, view: View, letters: Letters) -> "Counter":
        """Only in an overlap can two vertices have the same occurrence, which its place then shows."""
        from nength_cli.report.formats._matrix import Counter

        reporting, facts = self._reporting, self._index.description
        groups, columns = self.manifest.groups(reporting.grouping or "", reporting.paths)
        placed = reporting.format == "matrix" and facts.steps_overlap
        wanted = [column < len(groups) for column in columns]
        return Counter(self._occurrences(view, letters, wanted, placed), columns)

    def _table(self, view: View, output: Output, letters: Letters) -> Report:
        from nength_cli.report._sites import Sites
        from nength_cli.report.formats._tsv import Table

        reporting, reference = self._reporting, None
        if reporting.reference is not None:
            from nength_cli.paths._nearest import Nearest
            from nength_cli.report._reference import Reference

            reference = Reference(Nearest(self._paths, bytes(reporting.on_reference(self._index.path_names))))
        counter = self._counter(view, letters) if reporting.carriers else None
        sites = Sites(view, output, letters, self._index.description.letters) if reporting.site else None
        return Table(view, output, reference, counter, self._matching.error_column.encode(), sites)
