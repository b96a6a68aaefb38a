"""The simple-sds structures that a GBZ is made of. Memory is taken only for bytes that are really there."""

import struct
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gbz import _bits
from nength_cli.formats.streams.codecs import zstd_decompressor
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.spool import Spool
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.texts import Texts

_CHUNK = 1 << 20
_MOST = 1 << 56


class Structures:
    def __init__(self, source: Input, folder: str | None) -> None:
        """The records and the sequences wait in a temporary file in the `folder`, and are mapped."""
        self._source, self._folder, self.position = source, folder, 0
        self._spools: list[Spool] = []

    def let_go(self) -> None:
        for spool in self._spools:
            spool.let_go()

    def _mapped(self, chunks: Iterable[Any]) -> memoryview:
        self._spools.append(spool := Spool(self._folder, _CHUNK))
        for chunk in chunks:
            spool.append(chunk)
        return spool.mapped()

    def _chunks(self, size: int) -> Iterator[bytearray]:
        """With their padding."""
        for start in range(0, size, _CHUNK):
            yield self.take(min(_CHUNK, size - start))
        self.take(-size % 8)

    def require(self, sound: object, fault: str) -> None:
        if not sound:
            raise NengthError(f"{self._source.name} is a damaged GBZ: {fault}; copy it again")

    def take(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            chunk = bytearray(min(size - len(data), _CHUNK))
            count = self._source.stream.readinto(chunk)
            if not count:
                raise NengthError(f"{self._source.name} is a truncated or damaged GBZ: it ends early; copy it again")
            data += memoryview(chunk)[:count]
        self.position += size
        return data

    def at_end(self) -> bool:
        return not self._source.stream.readinto(bytearray(1))

    def fields(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def number(self) -> int:
        number: int = self.fields("<Q")[0]
        return number

    def byte_vector(self) -> memoryview:
        return self._mapped(self._chunks(self.number()))

    def skip_optional(self) -> None:
        for _ in self._chunks(8 * self.number()):
            pass

    def _raw_bits(self) -> tuple[int, bytearray]:
        bits, words = self.fields("<QQ")
        self.require(words == -(-bits // 64), "a bitvector has two lengths")
        return bits, self.take(8 * words)

    def _integers_header(self) -> tuple[int, int]:
        count, width, bits, words = self.fields("<4Q")
        self.require(1 <= width <= 64 and bits == count * width and words == -(-bits // 64), "a vector has two lengths")
        return count, width

    def integers(self) -> tuple[int, int, bytearray]:
        """Their number, their width and their bits."""
        count, width = self._integers_header()
        return count, width, self.take(-(-count * width // 64) * 8)

    def sparse(self) -> Array:
        """The places of the set bits, and then the number of bits."""
        length, ones = self.fields("<QQ")
        _, high = self._raw_bits()
        for _ in range(3):
            self.skip_optional()
        count, width, low = self.integers()
        numbers = _bits.sparse_numbers(high, low, count, width, length) if length < _MOST else None
        self.require(numbers is not None and count == ones, "a list of offsets is out of order")
        return as_array(numbers, np.int64)

    def strings(self, compressed: bool = False) -> Texts:
        starts = self.sparse()
        if compressed:
            text: Any = self.decompressed(self.number())
        else:
            alphabet = bytes(self.byte_vector())
            text = self._mapped(self._letters(alphabet))
        starts[-1] = len(text)  # the vector may end at the last offset + 1
        self.require(starts[0] == 0 and starts[-2:][0] <= len(text), "a string starts past the end of its text")
        return Texts(as_array(text, np.uint8), starts)

    def _letters(self, alphabet: bytes) -> Iterator[Any]:
        count, width = self._integers_header()
        for first in range(0, count, _CHUNK):
            size = min(_CHUNK, count - first)
            text = _bits.letters(self.take(-(-size * width // 64) * 8), size, width, alphabet)
            self.require(text is not None, "a string has a letter outside its alphabet")
            yield text

    def dictionary(self) -> Texts:
        names = self.strings()
        self.integers()
        return names

    def tags(self) -> dict[bytes, bytes]:
        strings = list(self.strings())
        return {key.lower(): value for key, value in zip(strings[::2], strings[1::2], strict=False)}

    def decompressed(self, size: int) -> memoryview:
        return self._mapped(self._decompressing(size))

    def _decompressing(self, size: int) -> Iterator[bytes]:
        stream, is_empty = zstd_decompressor(), not size
        for data in map(bytes, self._chunks(self.number())):
            while size >= 0 and (data or not (stream.needs_input or stream.eof)):
                stream = zstd_decompressor() if stream.eof else stream
                try:
                    text = stream.decompress(data, _CHUNK)
                except MemoryError:
                    raise
                except Exception as error:  # the exception's class depends on the version of Python
                    self.require(False, f"a compressed block cannot be read ({error})")
                data, size = stream.unused_data if stream.eof else b"", size - len(text)
                yield text
        self.require(size == 0 and (stream.eof or is_empty), "a compressed block has the wrong length")
