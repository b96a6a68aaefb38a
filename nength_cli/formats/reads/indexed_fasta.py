"""FASTA by name or region, for --sequences and --region."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nength_cli.errors import NengthError, UsageError, shown, warn
from nength_cli.formats.reads.fasta import fasta_records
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

    def region(self, region: str) -> bytes | None:
        """NAME, NAME:START or NAME:START-END, counted from 1 with both ends included. None if no such name."""
        if os.fsencode(region) in self._numbers:
            return self.sequence(os.fsencode(region))
        parts = re.fullmatch(r"\{?(.*?)\}?:(\d[\d,]*)(?:-(\d[\d,]*)?)?", region)
        if not parts or os.fsencode(parts[1]) not in self._numbers:
            return None
        record = self._record(os.fsencode(parts[1]))
        length = 0 if record is None else len(record)
        start, end = int(parts[2].replace(",", "")), int((parts[3] or str(length)).replace(",", ""))
        if start > length:
            raise NengthError(f"--region {region} starts past the end of its sequence, which has {length:,} letters")
        if not 1 <= start <= end:
            raise UsageError(f"--region {region}: START counts from 1, and END is no less than START")
        if end > length:
            warn(f"--region {region} is cut at the end of its sequence, which has {length:,} letters")
        return str(record[start - 1 : min(end, length)].seq).encode()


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
