"""`map`."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, Any, BinaryIO, NamedTuple

from nength_cli.errors import UsageError, counted, warn
from nength_cli.formats.reads._reads import Batch, Parser
from nength_cli.formats.reads.queries import (
    Mates,
    Queries,
    are_pairs,
    check_interleaved,
    counted_fillers,
    file_fillers,
    open_reads,
)
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.spool import temporary_folder
from nength_cli.index.stored import StoredIndex, watched
from nength_cli.jobs.doubts import warn_of_doubts
from nength_cli.mapping._mapper import Mapper, Sink
from nength_cli.mapping.fragments import PAIRS_AT_ONCE, Fragments
from nength_cli.mapping.kernels import Kernels
from nength_cli.mapping.options import Mapping
from nength_cli.paths._projection import Projector
from nength_cli.paths.reference import Reference, reference_of
from nength_cli.progress import watching
from nength_cli.report.formats import sam
from nength_cli.report.formats._gaf import GafColumns
from nength_cli.report.formats._mapped_gaf import MappedGaf
from nength_cli.report.stats import multiqc_table
from nength_cli.search.pipeline import check_threads, run_batches


class Mapped(NamedTuple):
    reads: int
    mapped: int
    quality_30: int  # or more
    proper: int  # reads in proper pairs
    fragment: float | None
    fragment_sd: float | None

    def summary(self) -> str:
        text = f"{self.mapped:,} of {counted(self.reads, 'read')} mapped, {self.quality_30:,} with quality 30 or more"
        text += f", {self.proper:,} in proper pairs" * bool(self.proper)
        return text + (
            f" of {self.fragment:.0f} +/- {self.fragment_sd:.0f} bases" if self.proper and self.fragment else ""
        )

    def as_json(self, path: str) -> bytes:
        row = {name: getattr(self, name) for name in self._fields[:4]}
        return multiqc_table(path, "mapping", "Reads mapped to a sequence graph.", row, self._asdict())


class _Run(NamedTuple):
    """What the threads share."""

    stored: StoredIndex
    source: str
    mates: Mates | None
    paired: bool
    fragments: Fragments
    write: Callable[[Any], object]
    first_names: list[bytes]
    turns: Iterator[bool]  # whether each batch is in the share that was asked for


class _Worker:
    def __init__(self, run: _Run, mapper: Mapper, sink: Sink) -> None:
        self._run, self.mapper, self.sink = run, mapper, sink
        self._mates, self._fragments = Batch() if run.mates else None, run.fragments.known

    def prepare(self, batch: Batch) -> None:
        run = self._run
        if run.mates and self._mates:
            run.mates.fill(self._mates, batch)
        elif run.paired:
            check_interleaved(batch, run.source)
        elif not run.first_names:
            run.first_names.extend(map(batch.name, range(min(batch.count, 200))))
        if run.paired and (limits := run.fragments.wanted):
            with run.stored.naming_damage():
                run.fragments.learn(self.mapper.fragment_sizes(batch, self._mates, limits))
        self._fragments, self._is_wanted = run.fragments.known, next(run.turns)

    def search(self, batch: Batch, wait_for_turn: Callable[[], None]) -> None:
        self.sink.clear()
        if self._is_wanted:
            with self._run.stored.naming_damage():
                self.mapper.map(batch, self._mates, self._run.paired, self._fragments)
        wait_for_turn()
        self._run.write(memoryview(self.sink.text))


@watched
def map_reads(
    indexes: Sequence[StoredIndex], queries: Queries, options: Mapping, file: BinaryIO, threads: int, output_name: str
) -> Mapped:
    """`queries` has the reads and perhaps their mates."""
    check_threads(threads)
    queries.check()
    options.check(len(queries.paths))
    index = _whole_dna(indexes)
    group = b"" if options.read_group is None else sam.read_group_line(options.read_group)
    with index.naming_damage():
        reference = reference_of(index, options.reference, is_needed=options.format != "gaf")
    kernels = Kernels(index, options, reference.marks(index.description.paths))
    fragments = Fragments(options.fragment, options.fragment_sd)
    with ExitStack() as stack:
        opened = [
            stack.enter_context(open_reads(path, queries.reads_format, "dna", None if number else "reading"))
            for number, path in enumerate(queries.paths)
        ]
        (source, parser), mates = opened[0], Mates(*opened[1], opened[0][0].name) if len(opened) > 1 else None
        for _, each in opened:
            each.with_qualities = True
        kind, header = _given(parser, mates)
        paired = mates is not None or options.interleaved or (kind > 0 and _starts_paired(source, kind))

        def sink_for(projector: Projector) -> Sink:
            if options.format == "gaf":
                return MappedGaf(GafColumns(projector.letters, index.description.letters, True), index.two_way_segments)
            writer = sam.sam_writer(projector, reference, index.description.paths, group)
            writer.given = kind
            return writer

        out, digests = stack.enter_context(_output(file, options, index, reference, threads, output_name))
        head = [b"" if options.format == "gaf" else sam.header(reference, digests, group, header)]

        def write(rows: Any) -> None:
            """The header waits for the first rows, so that a refused input prints nothing."""
            out.writelines([head.pop(), rows] if head else [rows])

        run = _Run(index, source.name, mates, paired, fragments, write, [], options.turns())
        workers = [_Worker(run, *kernels.mapper(sink_for)) for _ in range(threads)]
        count = PAIRS_AT_ONCE * (2 if paired and not mates else 1)
        fillers = partial(counted_fillers, count=count) if paired or options.batch else file_fillers
        with watching("mapping", "reads", lambda: sum(worker.mapper.reads for worker in workers)):
            run_batches(fillers(source, parser), list(workers))
        if mates:
            mates.check_ended()
        write(b"")
    warn_of_doubts((worker.mapper.letters for worker in workers), "dna")
    if are_pairs(run.first_names):
        warn(f"the reads of {source.name} are named as pairs, and each was mapped alone; give --interleaved")
    counts = (sum(getattr(worker.sink, name) for worker in workers) for name in ("mapped", "sure", "proper"))
    learned = (round(fragments.known[name], 1) or None for name in ("mean", "spread"))
    return Mapped(sum(worker.mapper.reads for worker in workers), *counts, *learned)


def _whole_dna(indexes: Sequence[StoredIndex]) -> StoredIndex:
    if indexes[0].description.shards > 1:
        raise UsageError(
            "a mapping quality needs the whole graph, so `map` takes no shards; build one index with --compact"
        )
    if indexes[0].description.alphabet != "dna":
        raise UsageError("`map` is for DNA, and this index matches its letters literally")
    return indexes[0]


def _given(parser: Parser, mates: Mates | None) -> tuple[int, bytes]:
    """0 for text, 1 for SAM and 2 for BAM; and the header of those."""
    is_alignments = hasattr(parser, "binary")
    if mates and (is_alignments or mates.are_alignments):
        raise UsageError("a SAM, BAM or CRAM holds its own mates; give it alone")
    return (1 + getattr(parser, "binary", 0), getattr(parser, "header", b"")) if is_alignments else (0, b"")


def _starts_paired(source: Input, kind: int) -> bool:
    if kind == 2:
        return bool(source.start[18:19] and source.start[18] & 1)
    flags = b"".join(source.start.split(b"\t", 2)[1:2])
    return flags.isdigit() and int(flags[-1:]) % 2 == 1


@contextmanager
def _output(
    file: BinaryIO, options: Mapping, index: StoredIndex, reference: Reference, threads: int, name: str
) -> Iterator[tuple[IO[bytes], dict[bytes, bytes]]]:
    """What to write GAF or SAM to, and for a CRAM the digests of its sequences."""
    if options.format in ("gaf", "sam"):
        yield file, {}
        return
    from nength_cli.formats.streams.encoding import encoded

    with ExitStack() as stack:
        folder, digests = None, {}
        if options.format == "cram":
            temporary = tempfile.TemporaryDirectory(prefix=".nength-", dir=temporary_folder(None, name))
            folder = stack.enter_context(temporary)
            digests = _write_reference(index, reference, folder)
        yield stack.enter_context(encoded(file, folder, threads)), digests


def _write_reference(index: StoredIndex, reference: Reference, folder: str) -> dict[bytes, bytes]:
    """Each sequence in a file named by its MD5, where htslib looks for it."""
    from nength_cli.haplotypes.catalogue import catalogue
    from nength_cli.haplotypes.stretches import Stretch, spelled

    entries = {entry.number: entry._replace(circular=False) for entry in catalogue([index], "CRAM")}
    digests, path = {}, os.path.join(folder, "sequence")
    for name, fragments in reference.sequences.items():
        parts = sorted((entries[each] for each in fragments), key=lambda entry: entry.origin)
        digest = hashlib.md5(usedforsecurity=False)
        with open(path, "wb") as file:
            for piece in map(bytes.upper, spelled(Stretch(name, parts, 0, reference.lengths[name]))):
                digest.update(piece)
                file.write(piece)
        os.replace(path, os.path.join(folder, digest.hexdigest()))
        digests[name] = digest.hexdigest().encode()
    return digests
