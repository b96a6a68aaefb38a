"""Says which reads of a batch match, in an index or in any of its shards."""

from collections.abc import Sequence

from nength_cli.formats.reads._reads import Batch
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report.formats._filter import Filter
from nength_cli.report.options import Reporting
from nength_cli.search.matchers import letters_for, matcher_for
from nength_cli.search.matching import Matching


class Marker:
    """One thread's kernels."""

    def __init__(
        self, indexes: Sequence[StoredIndex], matching: Matching, fraction: float | None = None, measures: bool = False
    ) -> None:
        self.output = Output(Reporting().shape(matching), False, None)
        self.output.measures = measures
        self.filter = Filter(matching.kmers or 0, fraction, self.output)
        self._modes = [
            (index, matching.mode(matcher_for(index, matching, letters), self.filter))
            for index, letters in zip(indexes, letters_for(indexes, matching), strict=True)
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
