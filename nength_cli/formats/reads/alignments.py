"""SAM and BAM: the header, and a parser for the records after it. CRAM comes by way of htslib.py."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import NamedTuple

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.formats.reads._alignments import AlignmentParser
from nength_cli.formats.streams.inputs import Input, as_text, input_of
from nength_cli.formats.streams.signatures import alignment_kind

_BLOCK = 1 << 18


class Alignments(NamedTuple):
    header: bytes  # as the file has it
    text: bytes  # the header's lines
    records: Input
    binary: bool

    def parser(self, with_others: bool = False, in_pairs: bool = False) -> AlignmentParser:
        lines = 0 if self.binary else self.header.count(b"\n")
        parser = AlignmentParser(self.records.name, self.binary, lines, with_others, in_pairs)
        parser.header = self.text
        return parser


@contextmanager
def open_alignments(source: Input) -> Iterator[Alignments]:
    kind = alignment_kind(source.start)
    with ExitStack() as stack:
        if kind == "cram":
            from nength_cli.formats.reads.htslib import as_sam

            source = input_of(source.name, stack.enter_context(as_sam(source)))
        yield _bam(source) if kind == "bam" else _sam(as_text(source))


def _sam(source: Input) -> Alignments:
    blocks, data, end = iter(lambda: source.stream.read(_BLOCK), b""), bytearray(), None
    for block in chain(blocks, [b""]):
        data += block
        if end := re.compile(rb"(?m)^[^@\r\n]").search(data, max(len(data) - len(block) - 1, 0)):
            break
    size = end.start() if end else len(data)
    header = bytes(data[:size])
    return Alignments(header, header, input_of(source.name, chain([bytes(data[size:])], blocks)), False)


def _bam(source: Input) -> Alignments:
    header = bytearray()

    def take(size: int) -> bytes:
        stop = len(header) + size
        while len(header) < stop <= limits.RECORD_BYTES and (
            block := source.stream.read(min(stop - len(header), _BLOCK))
        ):
            header.extend(block)
        if len(header) < stop:
            raise NengthError(f"{source.name} is a damaged BAM file: its header is cut off")
        return bytes(header[stop - size :])

    def number() -> int:
        return int.from_bytes(take(4), "little")

    take(4)
    text = take(number()).partition(b"\0")[0]
    for _ in range(number()):
        take(number() + 4)
    return Alignments(bytes(header), text, input_of(source.name, iter(lambda: source.stream.read(_BLOCK), b"")), True)
