"""Writes BGZF: gzip in blocks of under 64 KiB that each say their size, which tabix can index."""

import io
import struct
import zlib
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO

_codec: Any = zlib
with suppress(ImportError):  # xopen installs it where it has wheels. It is several times as fast as zlib.
    _codec = import_module("isal.isal_zlib")

_TEXT_BYTES = 0xFF00
_HEADER = struct.Struct("<4sI8sH")


class BgzfWriter(io.BufferedIOBase):
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._held = file, bytearray()

    def write(self, data: Any) -> int:
        self._held += data
        whole = len(self._held) // _TEXT_BYTES * _TEXT_BYTES
        for start in range(0, whole, _TEXT_BYTES):
            self._write_block(self._held[start : start + _TEXT_BYTES])
        del self._held[:whole]
        return len(data)

    def close(self) -> None:
        if not self.closed:
            super().close()
            if self._held:
                self._write_block(self._held)
            self._write_block(b"")

    def _write_block(self, text: bytes | bytearray) -> None:
        compressor = (_codec if text else zlib).compressobj(2, wbits=-15)  # the end marker has fixed bytes
        data = compressor.compress(text) + compressor.flush()
        header = _HEADER.pack(b"\x1f\x8b\x08\x04", 0, b"\0\xff\x06\0BC\x02\0", _HEADER.size + len(data) + 7)
        self._file.write(header + data + struct.pack("<II", _codec.crc32(text), len(text)))
