"""Runs `query` or `locate` on an index or a folder of shards."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, BinaryIO

from nength_cli.errors import UsageError, counted, warn
from nength_cli.formats.reads._reads import Batch
from nength_cli.formats.reads.queries import Queries, fillers
from nength_cli.index.stored import StoredIndex
from nength_cli.report._output import Output
from nength_cli.report.reporting import Reporting
from nength_cli.report.stats import Stats, stats_of
from nength_cli.report.writer import BandageWriter, RowWriter
from nength_cli.search.matching import Matching
from nength_cli.search.pipeline import check_threads, run_batches

_SPOOLED = 1 << 22


class _Searcher:
    """One thread's kernels for one index."""

    def __init__(
        self, index: StoredIndex, matching: Matching, make_report: Any, output: Output, measures: bool
    ) -> None:
        output.measures = measures
        matcher = matching.matcher(index)
        self.index, self.output = index, output
        self._mode = matching.mode(matcher, make_report(output, matcher.letters))

    def run(self, batch: Batch, sink: Callable[[memoryview], object]) -> None:
        self.output.sink = sink
        with self.index.naming_damage():
            self._mode.run(batch)
        self.output.finish_batch()


class _Worker:
    def __init__(self, searchers: list[_Searcher], output: Output, writer: RowWriter) -> None:
        self._searchers, self.output, self._writer = searchers, output, writer

    def prepare(self, batch: Batch) -> None:
        pass

    def search(self, batch: Batch, wait_for_turn: Callable[[], None]) -> None:
        def write(rows: memoryview) -> None:
            wait_for_turn()
            self._writer.write(rows)

        if len(self._searchers) == 1:
            self._searchers[0].run(batch, write)
        else:
            self.output.sink = write
            self._search_shards(batch)

    def _search_shards(self, batch: Batch) -> None:
        from tempfile import SpooledTemporaryFile

        from nength_cli.report._merge import Partial, merge

        with ExitStack() as stack:
            partials = []
            for searcher in self._searchers:
                spool = stack.enter_context(SpooledTemporaryFile(_SPOOLED))
                searcher.run(batch, spool.write)
                searcher.output.end_partial()
                spool.seek(0)
                partials.append(Partial(spool._file, searcher.index.path))  # a spool has no readinto before 3.11
            merge(partials, self.output)
        self.output.finish_batch()


def row_writer(file: BinaryIO, matching: Matching, reporting: Reporting, alphabet: str) -> RowWriter:
    return (
        BandageWriter(file) if reporting.format == "bandage" else RowWriter(file, reporting.header(matching, alphabet))
    )


def warn_of_lone_shard(indexes: Sequence[StoredIndex]) -> None:
    facts = indexes[0].description
    if len(indexes) < facts.shards:
        warn(f"{indexes[0].path} is only shard {facts.shard + 1} of {facts.shards}; give its folder to search them all")


def warn_of_cuts(stats: Stats, reporting: Reporting) -> None:
    if stats.cut:
        warn(
            f"the rows of {counted(stats.cut, 'query', 'queries')} were cut at {reporting.most_rows:,}; "
            "raise --max-hits to see more"
        )


class Search:
    """Checked and ready to run, any number of times."""

    def __init__(
        self, indexes: Sequence[StoredIndex], matching: Matching, reporting: Reporting, partial: bool = False
    ) -> None:
        self._indexes, self._matching, self._reporting, self._partial = indexes, matching, reporting, partial
        self._alphabet = indexes[0].description.alphabet
        if partial and (len(indexes) > 1 or not indexes[0].description.split):
            raise UsageError("--partial is for the index of one shard that `nength split` wrote")
        matching.check(indexes[0].description)
        self._makers = []
        with indexes[0].naming_damage():
            reporting.check(indexes, is_whole=not partial)
        for index in indexes:
            with index.naming_damage():
                self._makers.append(reporting.reports(index, matching))
        if not partial:
            warn_of_lone_shard(indexes)

    def run(self, queries: Queries, file: BinaryIO, threads: int = 1, measures: bool = True) -> Stats:
        """Without `measures`, the summary's matched lengths may be too short for reads that miss."""
        check_threads(threads)
        queries.check()
        if self._partial:
            from nength_cli.shards.partial import encode_head

            writer = RowWriter(file, encode_head(self._indexes[0], self._matching, self._reporting))
        else:
            writer = row_writer(file, self._matching, self._reporting, self._alphabet)
        workers = [
            self._worker(writer, measures or self._partial or self._reporting.command == "query")
            for _ in range(threads)
        ]
        run_batches(fillers(queries, self._alphabet == "labels"), list(workers))
        if self._partial:
            workers[0].output.sink = writer.write
            workers[0].output.end_partial()
        writer.finish()
        stats = stats_of([worker.output for worker in workers])
        if not self._partial:
            warn_of_cuts(stats, self._reporting)
        return stats

    def _worker(self, writer: RowWriter, measures: bool) -> _Worker:
        merged = len(self._indexes) > 1
        searchers = [
            _Searcher(
                index,
                self._matching,
                make_report,
                self._reporting.output(self._matching, self._partial or merged),
                measures,
            )
            for index, make_report in zip(self._indexes, self._makers, strict=True)
        ]
        return _Worker(
            searchers, self._reporting.output(self._matching, False) if merged else searchers[0].output, writer
        )
