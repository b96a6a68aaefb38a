"""Queries, from wherever they come, as a stream of batches."""

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from nength_cli.errors import NengthError, UsageError, shown
from nength_cli.formats.reads._reads import Batch, Parser
from nength_cli.formats.streams.inputs import Input, open_input
from nength_cli.formats.streams.signatures import text_kind

BLOCK = 1 << 19

# Reading a block gives one of these. Called in the same order, each fills a batch or returns False.
Filler = Callable[[Batch], bool]


class Queries(NamedTuple):
    paths: Sequence[str] = ()
    sequences: Sequence[str] = ()
    regions: Sequence[str] = ()
    reads_format: str | None = None
    named: bool = True  # whether each of the sequences is its own name, or has none

    def check(self) -> None:
        if self.regions and not self.paths:
            raise UsageError("--region takes a query out of a FASTA; name that file after the index")
        if list(self.paths).count("-") > 1:
            raise UsageError("standard input can be read only once")
        for path in self.paths:
            if path != "-":
                os.stat(path)


def parser_for(source: Input, reads_format: str | None, literal: bool) -> Parser:
    kind = reads_format or text_kind(source.start)
    if kind == "sam":
        raise NengthError(f"{source.name} is a SAM file; get its reads with `samtools fastq`")
    if kind in ("gfa", "graphml") and (not literal or b"\t" in source.start or kind == "graphml"):
        raise NengthError(f"{source.name} is a graph, where reads belong; index it with `nength build`")
    if kind in ("plain", "gfa") and not literal and not reads_format:
        line = next((line for line in source.start.split(b"\n", 200)[:200] if not _is_query(line)), None)
        if line is not None:
            raise NengthError(
                f"{source.name} is not FASTA, FASTQ or one sequence a line: it has {shown(line)}; "
                "--reads-format text takes each line as a query all the same"
            )
    return Parser(source.name, kind not in ("fasta", "fastq"), literal)


def _is_query(line: bytes) -> bool:
    return not line.startswith(b">") and len(line.split(None, 1)) < 2 and b"," not in line


def fillers(queries: Queries, literal: bool) -> Generator[Filler | None, bytearray, None]:
    """Send it a block to read into, after a first `next`. The block is free again once its filler has run."""
    block = yield None
    given = [(_as_name(text) if queries.named else b"", _as_bytes(text)) for text in queries.sequences]
    if queries.regions:
        given += _regions(queries)
    if given:
        block = yield partial(_fill, given)
    for path in () if queries.regions else queries.paths:
        with open_input(path, phase="searching") as source:
            parser, size = parser_for(source, queries.reads_format, literal), 1
            while size:
                size = source.stream.readinto(block)
                block = yield partial(_parse, parser, block, size)


def _as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _as_name(text: str) -> bytes:
    return _as_bytes(text).replace(b"\t", b"\\t").replace(b"\n", b"\\n")


def _fill(queries: list[tuple[bytes, bytes]], batch: Batch) -> bool:
    batch.fill(queries)
    return True


def _parse(parser: Parser, block: bytearray, size: int, batch: Batch) -> bool:
    parser.feed(block, size)
    return parser.take(batch)


def _regions(queries: Queries) -> Iterator[tuple[bytes, bytes]]:
    from nength_cli.formats.reads.indexed_fasta import indexed_fasta

    with ExitStack() as stack:
        files = [stack.enter_context(indexed_fasta(path)) for path in queries.paths]
        for region in queries.regions:
            found = [sequence for file in files if (sequence := file.region(region)) is not None]
            if not found:
                raise NengthError(f"--region {region}: no record of {', '.join(queries.paths)} has that name")
            yield from ((_as_name(region), sequence) for sequence in found)


class Mates:
    """A second file of reads, taken in step with the first."""

    def __init__(self, source: Input, first: str, reads_format: str | None, literal: bool) -> None:
        self._source, self._first, self._block = source, first, bytearray(BLOCK // 8)
        self._parser = parser_for(source, reads_format, literal)
        self._paired = 0

    def _take(self, mates: Batch, count: int) -> None:
        while not self._parser.take(mates, count):
            self._parser.feed(self._block, self._source.stream.readinto(self._block))

    def fill(self, mates: Batch, batch: Batch) -> None:
        self._take(mates, batch.count)
        at = batch.first_unpaired(mates)
        if at >= 0:
            raise NengthError(
                f"record {self._paired + at + 1} is {shown(batch.name(at))} in {self._first} and "
                f"{shown(mates.name(at))} in {self._source.name}; mates must be in the same order"
            )
        if mates.count < batch.count:
            raise NengthError(f"{self._source.name} has fewer reads than {self._first}; is it cut short?")
        self._paired += batch.count

    def check_ended(self) -> None:
        extra = Batch()
        self._take(extra, 1)
        if extra.count:
            raise NengthError(f"{self._first} has fewer reads than {self._source.name}; is it cut short?")
