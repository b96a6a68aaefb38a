"""FASTA by name or region, for --sequences and --region."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nength_cli.errors import NengthError, shown
from nength_cli.formats.reads.fasta import fasta_records
from nength_cli.formats.reads.regions import parse_region
from nength_cli.formats.streams.inputs import open_input


class IndexedFasta:
    def __init__(self, name: str, records: Any, numbers: dict[bytes, int | None]) -> None:
        self._name, self._records, self._numbers = name, records, numbers

    def _record(self, name: bytes) -> Any:
        number = self._numbers[name]
        if number is None:
            raise NengthError(f"{self._name} has more than one record named {shown(name)}; rename them")
        return self._records[str(number)] if number >= 0 else None

    def sequence(self, name: bytes) -> bytes | None:
        if name not in self._numbers:
            return None
        record = self._record(name)
        return b"" if record is None else str(record.seq).encode()

    def region(self, text: str) -> bytes | None:
        """None if no record has its name."""
        region = parse_region(text, self._numbers)
        if region is None:
            return None
        record = self._record(region.name)
        start, stop = region.within(0 if record is None else len(record))
        return str(record[start:stop].seq).encode() if stop else b""


@contextmanager
def indexed_fasta(path: str) -> Iterator[IndexedFasta]:
    """pyfastx reads a clean temporary copy, which keeps its .fxi out of the user's folder.

    It also takes no pipe, no compression but gzip, and no other encoding, and it does not notice truncation.
    """
    import pyfastx

    numbers: dict[bytes, int | None] = {}  # -1 for an empty record, and None for a repeated name
    with tempfile.TemporaryDirectory(prefix="nength-") as folder, open_input(path) as source:
        copy = os.path.join(folder, "sequences.fa")
        with open(copy, "wb") as file:
            for number, header, sequence in fasta_records(source):
                name = (header.split() or [b""])[0]
                numbers[name] = None if name in numbers else number if sequence else -1
                if not sequence.isascii():
                    raise NengthError(f"{source.name}, line {number}: this record's sequence is not ASCII")
                if sequence:
                    file.writelines([b">%d\n" % number, sequence, b"\n"])
        yield IndexedFasta(source.name, pyfastx.Fasta(copy) if os.path.getsize(copy) else None, numbers)
