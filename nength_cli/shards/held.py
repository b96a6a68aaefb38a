"""A shard's partial result for one batch, between its search and the merge."""

from typing import Any

_IN_MEMORY = 1 << 22


class Held:
    """It is written whole and then read. The few that grow large go to a temporary file."""

    def __init__(self) -> None:
        self._data, self._at = bytearray(), 0
        self._spool: Any = None

    def write(self, rows: memoryview) -> None:
        if self._spool is None and len(self._data) + len(rows) > _IN_MEMORY:
            from nength_cli.formats.streams.spool import Spool

            self._spool = Spool(in_memory=0)
            self._spool.append(self._data)
            self._data = bytearray()
        if self._spool is None:
            self._data += rows
        else:
            self._spool.append(rows)

    def readinto(self, block: Any) -> int:
        stop = self._at + len(block)
        data = self._data[self._at : stop] if self._spool is None else self._spool.read(self._at, len(block))
        block[: len(data)] = data
        self._at += len(data)
        return len(data)
