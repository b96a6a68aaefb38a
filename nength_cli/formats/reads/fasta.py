"""Whole FASTA records, with their headers."""

from collections.abc import Iterator

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.formats.streams.inputs import Input


def fasta_records(source: Input) -> Iterator[tuple[int, bytes, bytes]]:
    """The line number, header and sequence of each record."""
    first, header, sequence = 0, b"", bytearray()
    for number, line in enumerate(source.lines(), 1):
        line = line.strip()
        if line.startswith(b">"):
            if first:
                yield first, header, bytes(sequence)
            first, header, sequence = number, line[1:], bytearray()
        elif line and line[:1] not in b";#":
            if not first:
                raise NengthError(f"{source.name}, line {number}: FASTA starts with a > line")
            sequence += line.translate(None, b" \t") if b" " in line or b"\t" in line else line
            if len(sequence) > limits.RECORD_BYTES:
                fault = f"this record is longer than {limits.RECORD_BYTES:,} bytes, the limit"
                raise NengthError(f"{source.name}, line {first}: {fault}")
    if first:
        yield first, header, bytes(sequence)
