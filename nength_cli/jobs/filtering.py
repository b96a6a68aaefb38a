"""Keeps the reads that match."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import BinaryIO, NamedTuple

from nength_cli.errors import UsageError, warn
from nength_cli.formats.reads._reads import Batch
from nength_cli.formats.reads.queries import Mates, Queries, check_interleaved, file_fillers, open_reads
from nength_cli.formats.streams.inputs import as_text, open_input
from nength_cli.formats.streams.signatures import alignment_kind
from nength_cli.index.stored import StoredIndex
from nength_cli.jobs.marking import Marker
from nength_cli.jobs.searching import warn_of_lone_shard
from nength_cli.report.stats import Stats, stats_of
from nength_cli.search.matching import Matching
from nength_cli.search.pipeline import check_threads, run_batches

_NAMES_SEEN = 200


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


class Filtered(NamedTuple):
    kept: int
    seen: int
    unit: str  # read or pair
    stats: Stats


class _Worker(Marker):
    def setup(
        self, selection: Selection, mates: Mates | None, files: Sequence[BinaryIO], source: str, names: list[bytes]
    ) -> "_Worker":
        """The workers add the first names of unpaired reads to `names`."""
        self._selection, self._mates, self._files, self._source = selection, mates, files, source
        self._mate_batch = Batch() if mates else None
        self.first_names = names
        return self

    def prepare(self, batch: Batch) -> None:
        if self._mates and self._mate_batch:
            self._mates.fill(self._mate_batch, batch)
        elif self._selection.interleaved:
            check_interleaved(batch, self._source)
        elif len(self.first_names) < _NAMES_SEEN:
            self.first_names += map(batch.name, range(min(batch.count, _NAMES_SEEN - len(self.first_names))))

    def search(self, batch: Batch, wait_for_turn: Callable[[], None]) -> None:
        self.mark(batch)
        if self._mate_batch:
            self.mark(self._mate_batch, mates=True)
        invert, both, interleaved, _ = self._selection
        kept = self.filter.select(batch, self._mate_batch, both, invert, len(self._files) == 1, interleaved)
        wait_for_turn()
        for file, records in zip(self._files, kept, strict=False):
            file.write(memoryview(records))


def _are_pairs(names: list[bytes]) -> bool:
    batch = Batch()
    batch.fill((name, b"") for name in names)
    return batch.count > 1 and batch.first_alone() < 0


def filter_reads(
    indexes: Sequence[StoredIndex],
    queries: Queries,
    files: Sequence[BinaryIO],
    matching: Matching,
    selection: Selection,
    threads: int,
    measures: bool = False,
    output_name: str = "-",
) -> Filtered:
    """`queries` has the reads and perhaps their mates."""
    check_threads(threads)
    queries.check()
    matching.check(indexes[0].description)
    selection.check(matching, len(queries.paths))
    warn_of_lone_shard(indexes)
    literal, mates = indexes[0].description.alphabet == "labels", None
    names: list[bytes] = []
    paired = len(queries.paths) > 1 or selection.interleaved
    with ExitStack() as stack:
        source = stack.enter_context(open_input(queries.paths[0], False, "filtering"))
        if not queries.reads_format and alignment_kind(source.start):
            if len(queries.paths) > 1 or len(files) > 1:
                raise UsageError(f"{source.name} holds its own mates, and they stay together in one output")
            from nength_cli.jobs.filtering_alignments import filter_alignments

            markers = [Marker(indexes, matching, selection.min_fraction, measures) for _ in range(threads)]
            counts = filter_alignments(source, files[0], output_name, markers, selection.both, selection.invert)
            return Filtered(*counts, stats_of([marker.output for marker in markers]))
        if not paired and (selection.both or len(files) > 1):
            raise UsageError("--both and --mates-output are for paired reads; name the mates' file, or --interleaved")
        if len(queries.paths) > 1:
            mates_source = stack.enter_context(open_reads(queries.paths[1], queries.reads_format))
            mates = Mates(mates_source, source.name, queries.reads_format, literal)
        workers = [
            _Worker(indexes, matching, selection.min_fraction, measures).setup(
                selection, mates, files, source.name, names
            )
            for _ in range(threads)
        ]
        run_batches(file_fillers(as_text(source), queries.reads_format, literal, selection.interleaved), list(workers))
        if mates:
            mates.check_ended()
    if _are_pairs(names):
        warn(f"the reads of {source.name} are named as pairs, and each was kept or dropped alone; give --interleaved")
    kept, seen = sum(worker.filter.kept for worker in workers), sum(worker.filter.seen for worker in workers)
    return Filtered(kept, seen, "pair" if paired else "read", stats_of([worker.output for worker in workers]))
