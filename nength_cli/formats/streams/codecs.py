"""Decompression. Every stream of a file is read, or the read fails."""

import io
import sys
from typing import Any

from nength_cli.errors import NengthError

_BLOCK = 1 << 17
_BGZF_FIELD = b"\x06\x00BC\x02\x00"  # bytes 10 to 15 of a block; its size less one follows
_BGZF_BLOCK = 1 << 16


def _zstd() -> Any:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd


def zstd_decompressor() -> Any:
    """It takes the windows of `zstd --long=31`, which the library's default refuses."""
    window = _zstd().DecompressionParameter.window_log_max
    return _zstd().ZstdDecompressor(options={window: window.bounds()[1]})


def zstd_frame(data: Any) -> bytes:
    """Frames may follow each other in a file. The window takes in the path before, which is mostly the same."""
    options = _zstd().CompressionParameter
    chosen = {options.compression_level: 1, options.enable_long_distance_matching: 1, options.checksum_flag: 1}
    return bytes(_zstd().compress(memoryview(data), options=chosen))


def _decompressor(kind: str) -> Any:
    if kind == "xz":
        import lzma

        return lzma.LZMADecompressor(lzma.FORMAT_XZ)
    if kind == "bz2":
        import bz2

        return bz2.BZ2Decompressor()
    return zstd_decompressor()


class Decompressed(io.RawIOBase):
    def __init__(self, source: Any, start: bytes, kind: str, name: str) -> None:
        self._name = name
        self._file = _Members(source, start) if kind == "gz" else _Streams(source, kind)

    def readinto(self, block: Any) -> int:
        try:
            return self._file.readinto(block)
        except (MemoryError, NengthError):
            raise
        except Exception as error:  # each codec has exceptions of its own
            raise NengthError(f"{self._name} is truncated or corrupt ({error}); copy it again") from error

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


class _Streams(io.RawIOBase):
    """Python's own xz and bzip2 files take a damaged or padded later stream for the end."""

    def __init__(self, source: Any, kind: str) -> None:
        self._source, self._kind, self._stream = source, kind, _decompressor(kind)

    def readinto(self, block: Any) -> int:
        while True:
            data = b""
            if self._stream.eof:
                data = self._stream.unused_data.lstrip(b"\0")
                while not data:
                    if not (more := self._source.read(_BLOCK)):
                        return 0
                    data = more.lstrip(b"\0")
                self._stream = _decompressor(self._kind)
            elif self._stream.needs_input and not (data := self._source.read(_BLOCK)):
                raise EOFError("it ends inside a stream")
            if text := self._stream.decompress(data, len(block)):
                block[: len(text)] = text
                return len(text)


class _Members(io.RawIOBase):
    """gzip. BGZF ends with an empty block, because a file cut between two blocks is still valid gzip."""

    def __init__(self, source: Any, start: bytes) -> None:
        from xopen import xopen

        self._tail = _Tail(source, _BGZF_BLOCK if start[10:16] == _BGZF_FIELD else 0)
        self._file: Any = xopen(io.BufferedReader(self._tail), "rb", format="gz", threads=0)

    def readinto(self, block: Any) -> int:
        count: int = self._file.readinto(block)
        last = self._tail.last
        at = -1 if count else last.rfind(_BGZF_FIELD)
        if at >= 10 and at - 9 + int.from_bytes(last[at + 6 : at + 8], "little") == len(last) and any(last[-4:]):
            raise EOFError("it has no BGZF end marker")
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


class _Tail(io.RawIOBase):
    """Remembers the last bytes that were read."""

    def __init__(self, source: Any, size: int) -> None:
        self._source, self._size, self.last = source, size, bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, block: Any) -> int:
        count: int = self._source.readinto(block)
        if self._size:
            self.last += memoryview(block)[:count]
            del self.last[: -self._size]
        return count
