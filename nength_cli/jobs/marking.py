"""Says which reads of a batch match, in an index or in any of its shards."""

from collections.abc import Sequence
from typing import NamedTuple

from nength_cli.errors import UsageError
from nength_cli.formats.reads._reads import Batch
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report.formats._filter import Filter
from nength_cli.report.options import Reporting
from nength_cli.search.matchers import letters_for, matcher_for
from nength_cli.search.matching import Matching


class Selection(NamedTuple):
    invert: bool = False
    both: bool = False
    interleaved: bool = False
    min_fraction: float | None = None

    def check(self, matching: Matching, files: int) -> None:
        if matching.prefix:
            raise UsageError("nearly every read has a prefix that matches; filter on a part with --mems or --kmers")
        if self.min_fraction is not None and (matching.kmers is None or not 0 <= self.min_fraction <= 1):
            raise UsageError("--min-fraction is a share of a read's k-mers, from 0 to 1, and needs --kmers K")
        if self.interleaved and files > 1:
            raise UsageError("--interleaved takes the mates from the one file of reads; leave out it or the other file")


class Marker:
    """One thread's kernels."""

    def __init__(
        self, indexes: Sequence[StoredIndex], matching: Matching, fraction: float | None = None, measures: bool = False
    ) -> None:
        self.output = Output(Reporting().shape(matching), False, None)
        self.output.measures = measures
        self.filter = Filter(matching.kmers or 0, fraction, self.output)
        self.letters = letters_for(indexes, matching)
        self._modes = [
            (index, matching.mode(matcher_for(index, matching, letters), self.filter))
            for index, letters in zip(indexes, self.letters, strict=True)
        ]

    def mark(self, batch: Batch, mates: bool = False) -> None:
        self.filter.begin(batch, mates)
        for index, mode in self._modes:
            with index.naming_damage():
                mode.run(batch)
        self.filter.end(batch)

    def matches(self, sequences: Sequence[bytes]) -> bytes:
        """A byte for each, which is 1 if it matches."""
        batch = Batch()
        batch.fill((b"", sequence) for sequence in sequences)
        self.mark(batch)
        return bytes(self.filter.marks)
