"""The text of a search, from its header to its end."""

from typing import BinaryIO


class RowWriter:
    """Holds the header back until there is a row, or an end, so that a refused input prints nothing."""

    def __init__(self, file: BinaryIO, header: bytes) -> None:
        self._file, self._header = file, header

    def write(self, rows: memoryview | bytes) -> None:
        if self._header:
            self._file.write(self._header)
            self._header = b""
        self._file.write(rows)

    def finish(self) -> None:
        self.write(b"")
