"""A temporary file for what does not fit in memory. It has no name, so nothing is left however the run ends."""

import io
import mmap
import os
import tempfile
import threading
import weakref
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from typing import Any, BinaryIO

from nength_cli.errors import NengthError

_IN_MEMORY = 1 << 23
_BLOCK = 1 << 20
_BLOCKS_AHEAD = 64
_SLACK = 64


class Spool:
    def __init__(self, folder: str | None = None, in_memory: int = _IN_MEMORY) -> None:
        self._in_memory = in_memory
        self._folder, self._lock, self.size = folder, threading.Lock(), 0
        self._file: BinaryIO = io.BytesIO()
        self._mapping: mmap.mmap | None = None

    def append(self, data: Any) -> tuple[int, int]:
        """Returns where the bytes are, for `read`."""
        view = memoryview(data)
        with self._lock:
            start = self.size
            try:
                if isinstance(self._file, io.BytesIO) and start + view.nbytes > self._in_memory:
                    self._move_to_disk(self._file.getvalue())
                self._file.seek(start)
                self._write(view.cast("B") if view.nbytes else memoryview(b""))
            except OSError as error:
                raise NengthError(
                    f"cannot write a temporary file in {self._folder or tempfile.gettempdir()}: {error.strerror}; "
                    "make room there, or give --temp-dir"
                ) from error
            self.size += view.nbytes
        return start, view.nbytes

    def read(self, start: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            data = self._file.read(size)
            while len(data) < size and (more := self._file.read(size - len(data))):
                data += more
        return data

    def read_each(self, pieces: Iterable[tuple[int, int]]) -> Iterator[bytes]:
        """In blocks. The disk is asked for them ahead, as the system cannot foresee pieces that are far apart."""
        blocks = [(start + at, min(_BLOCK, size - at)) for start, size in pieces for at in range(0, size, _BLOCK)]
        for block, later in zip_longest(blocks, blocks[_BLOCKS_AHEAD:]):
            if later:
                with suppress(AttributeError, OSError):
                    os.posix_fadvise(self._file.fileno(), later[0], later[1], os.POSIX_FADV_WILLNEED)
            yield self.read(*block)

    def mapped(self) -> memoryview:
        """All of it, with zeros after it, as a kernel wants it. Nothing more may be added."""
        size = self.append(bytes(_SLACK))[0]
        if isinstance(self._file, io.BytesIO):
            return self._file.getbuffer()[:size]
        self._mapping = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return memoryview(self._mapping)[:size]

    def let_go(self) -> None:
        """Of the mapped pages that have been read, so that they do not count as this process's."""
        if self._mapping:
            self._mapping.madvise(mmap.MADV_DONTNEED)

    def another(self) -> "Spool":
        """In the same folder."""
        return Spool(self._folder, 0 if self.size > self._in_memory else self._in_memory)

    def _move_to_disk(self, held: bytes) -> None:
        self._file = tempfile.TemporaryFile(buffering=0, prefix=".nength-", dir=self._folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._write(memoryview(held))

    def _write(self, view: memoryview) -> None:
        while view:
            view = view[self._file.write(view) :]


class Bins:
    """Many streams of bytes in one spool, each written a piece at a time and read whole."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._pieces: dict[int, array[int]] = defaultdict(partial(array, "q"))
        self._sizes: Counter[int] = Counter()

    def add(self, pieces: Mapping[int, Any]) -> None:
        for number, piece in pieces.items():
            self._pieces[number].extend(place := self._spool.append(piece))
            self._sizes[number] += place[1]

    def size(self, number: int) -> int:
        return self._sizes[number]

    def read(self, number: int) -> bytearray:
        data, end, pieces = bytearray(self.size(number)), 0, self._pieces.get(number, ())
        for piece in self._spool.read_each(zip(pieces[::2], pieces[1::2], strict=True)):
            data[end : end + len(piece)] = piece
            end += len(piece)
        return data


def temporary_folder(chosen: str | None, output: str) -> str | None:
    """The chosen one, or the output's. None is the system's, for an output that is a pipe or a device."""
    if chosen:
        if not (os.path.isdir(chosen) and os.access(chosen, os.W_OK | os.X_OK)):
            raise NengthError(f"--temp-dir {chosen} is not a folder that can be written in")
        return chosen
    if output in ("-", "/dev/stdout") or (os.path.exists(output) and not os.path.isfile(output)):
        return None
    return os.path.dirname(os.path.realpath(output))
