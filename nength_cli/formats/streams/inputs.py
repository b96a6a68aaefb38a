"""Opens every input but an index, and hands it on as plain UTF-8 with Unix or Windows line ends."""

import codecs
import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.formats.streams import signatures

_START = 1 << 16
_BLOCK = 1 << 18
_BGZF_FIELD = b"\x06\x00BC\x02\x00"  # bytes 10 to 15 of a block; its size less one follows
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Input(NamedTuple):
    name: str  # for messages
    start: bytes  # the first 64 KiB, which `stream` also gives
    stream: Any  # with readinto

    def lines(self) -> Iterator[bytes]:
        """Each line without its newline."""
        block, pieces, size = bytearray(_BLOCK), [], 0
        while count := self.stream.readinto(block):
            lines = bytes(memoryview(block)[:count]).split(b"\n")
            pieces.append(lines[0])
            size += len(lines[0])
            if size > limits.LINE_BYTES:
                raise NengthError(f"{self.name} has a line of more than {limits.LINE_BYTES:,} bytes, the limit")
            if len(lines) > 1:
                lines[0] = b"".join(pieces)
                pieces = [lines.pop()]
                size = len(pieces[0])
                yield from lines
        if size:
            yield b"".join(pieces)


@contextmanager
def open_input(path: str, text: bool = True) -> Iterator[Input]:
    name = "standard input" if path == "-" else path
    with ExitStack() as stack:
        if os.path.isdir(path):
            raise NengthError(f"{path} is a folder, where a file is needed")
        stream = _Rewound(stack.enter_context(open(0 if path == "-" else path, "rb", 0, closefd=path != "-")))
        for _ in range(2):  # a download is sometimes compressed twice
            if kind := signatures.compression(stream.start):
                stream = _Rewound(stack.enter_context(_Decompressed(stream, kind, name)))
        if text:
            stream = _as_utf8(stream, name)
            if kind := signatures.binary_kind(stream.start[:4096], path):
                raise NengthError(f"{name} is {kind}")
        yield Input(name, stream.start, stream)


class _Rewound(io.RawIOBase):
    """Looks at the start of a stream that cannot seek."""

    def __init__(self, source: Any) -> None:
        self._source, block, size = source, memoryview(bytearray(_START)), 0
        while size < _START and (count := source.readinto(block[size:])):
            size += count
        self.start, self._ended = bytes(block[:size]), size < _START
        self._unread = io.BytesIO(self.start)
        self.last_bytes: bytearray | None = None

    def skip(self, count: int) -> None:
        self.start = self.start[count:]
        self._unread.seek(count)

    def readable(self) -> bool:
        return True

    def readinto(self, block: Any) -> int:
        count: int = self._unread.readinto(block) or (0 if self._ended else self._source.readinto(block))
        if self.last_bytes is not None:
            self.last_bytes += memoryview(block)[:count]
            del self.last_bytes[:-_START]
        return count


class _Decompressed(io.RawIOBase):
    def __init__(self, source: _Rewound, kind: str, name: str) -> None:
        from xopen import xopen

        self._source, self._name = source, name
        if kind == "gz" and source.start[10:16] == _BGZF_FIELD:
            source.last_bytes = bytearray()
        self._file: Any = xopen(io.BufferedReader(source), "rb", format=kind, threads=0)

    def readinto(self, block: Any) -> int:
        try:
            count: int = self._file.readinto(block)
        except MemoryError:
            raise
        except Exception as error:  # each codec has exceptions of its own
            raise NengthError(f"{self._name} is truncated or corrupt ({error}); copy it again") from error
        if not count and _ends_with_full_bgzf_block(self._source.last_bytes or bytearray()):
            raise NengthError(f"{self._name} is truncated (it has no BGZF end marker); copy it again")
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


def _ends_with_full_bgzf_block(last: bytearray) -> bool:
    """BGZF ends with an empty block. Cut between two blocks, it is still valid gzip."""
    at = last.rfind(_BGZF_FIELD)
    return at >= 10 and at - 9 + int.from_bytes(last[at + 6 : at + 8], "little") == len(last) and any(last[-4:])


class _Recoded(io.RawIOBase):
    def __init__(self, source: _Rewound, encoding: str, name: str) -> None:
        self._text = io.TextIOWrapper(io.BufferedReader(source), encoding)
        self._into, self._name, self._unread = "latin-1" if encoding == "latin-1" else "utf-8", name, io.BytesIO()

    def readinto(self, block: Any) -> int:
        if count := self._unread.readinto(block):
            return count
        try:
            self._unread = io.BytesIO(self._text.read(_BLOCK).encode(self._into))
        except UnicodeError as error:
            raise NengthError(f"{self._name} is not valid {self._text.encoding}; save it as UTF-8") from error
        return self._unread.readinto(block)


def _as_utf8(stream: _Rewound, name: str) -> _Rewound:
    start = stream.start
    encoding = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)
    if encoding is None and len(start) >= 4:
        even, odd = start[0:16:2], start[1:16:2]  # with no mark, UTF-16 shows as text with mostly zero high bytes
        if all(even) and 2 * odd.count(0) > len(odd):
            encoding = "utf-16-le"
        elif all(odd) and 2 * even.count(0) > len(even):
            encoding = "utf-16-be"
    if start.startswith(codecs.BOM_UTF8):
        stream.skip(len(codecs.BOM_UTF8))
    if encoding is None and b"\r" in start[:-1] and b"\n" not in start[:-1]:
        encoding = "latin-1"  # which changes nothing but the line ends
    return _Rewound(_Recoded(stream, encoding, name)) if encoding else stream
