"""Keeps the reads that match."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import BinaryIO, NamedTuple

from nength_cli.errors import UsageError
from nength_cli.formats.reads._reads import Batch
from nength_cli.formats.reads.queries import Mates, Queries, fillers
from nength_cli.formats.streams.inputs import open_input
from nength_cli.index.stored import StoredIndex
from nength_cli.jobs.searching import warn_of_lone_shard
from nength_cli.report._sieve import Sieve
from nength_cli.search.matching import Matching
from nength_cli.search.pipeline import check_threads, run_batches


class Selection(NamedTuple):
    invert: bool = False
    both: bool = False


class _Worker:
    def __init__(
        self,
        indexes: Sequence[StoredIndex],
        matching: Matching,
        selection: Selection,
        mates: Mates | None,
        files: Sequence[BinaryIO],
    ) -> None:
        self.sieve, self._selection, self._mates, self._files = Sieve(), selection, mates, files
        self._modes = [(index, matching.mode(matching.matcher(index), self.sieve)) for index in indexes]
        self._mate_batch = Batch() if mates else None

    def prepare(self, batch: Batch) -> None:
        if self._mates and self._mate_batch:
            self._mates.fill(self._mate_batch, batch)

    def search(self, batch: Batch, wait_for_turn: Callable[[], None]) -> None:
        self.sieve.begin(batch)
        self._mark(batch)
        if self._mate_batch:
            self.sieve.turn_to_mates()
            self._mark(self._mate_batch)
        invert, both = self._selection
        kept = self.sieve.select(batch, self._mate_batch, both, invert, interleave=len(self._files) == 1)
        wait_for_turn()
        for file, records in zip(self._files, kept, strict=False):
            file.write(memoryview(records))

    def _mark(self, batch: Batch) -> None:
        for index, mode in self._modes:
            with index.naming_damage():
                mode.run(batch)


def filter_reads(
    indexes: Sequence[StoredIndex],
    queries: Queries,
    files: Sequence[BinaryIO],
    matching: Matching,
    selection: Selection,
    threads: int,
) -> tuple[int, int]:
    """`queries` has the reads and perhaps their mates. Returns how many reads or pairs were kept, and seen."""
    check_threads(threads)
    queries.check()
    matching.check(indexes[0].description)
    if matching.prefix:
        raise UsageError("nearly every read has a prefix that matches; filter on a part with --mems or --kmers")
    if len(queries.paths) < 2 and (selection.both or len(files) > 1):
        raise UsageError("--both and --mates-output are for paired reads; name the file of mates")
    warn_of_lone_shard(indexes)
    literal, mates = indexes[0].description.alphabet == "labels", None
    with ExitStack() as stack:
        if len(queries.paths) > 1:
            mates = Mates(
                stack.enter_context(open_input(queries.paths[1])), queries.paths[0], queries.reads_format, literal
            )
        workers = [_Worker(indexes, matching, selection, mates, files) for _ in range(threads)]
        run_batches(fillers(queries._replace(paths=queries.paths[:1]), literal), list(workers))
        if mates:
            mates.check_ended()
    return sum(worker.sieve.kept for worker in workers), sum(worker.sieve.seen for worker in workers)
