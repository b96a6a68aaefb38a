"""The simple-sds structures that a GBZ is made of. Memory is taken only for bytes that are really there."""

import struct
from typing import Any

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gbz import _bits
from nength_cli.formats.streams.codecs import zstd_decompressor
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.texts import Texts

_CHUNK = 1 << 22
_MOST = 1 << 56


class Structures:
    def __init__(self, source: Input) -> None:
        self._source, self.position = source, 0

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

    def byte_vector(self) -> bytearray:
        data = self.take(size := self.number())
        self.take(-size % 8)
        return data

    def skip_optional(self) -> None:
        size = 8 * self.number()
        for start in range(0, size, _CHUNK):
            self.take(min(_CHUNK, size - start))

    def _raw_bits(self) -> tuple[int, bytearray]:
        bits, words = self.fields("<QQ")
        self.require(words == -(-bits // 64), "a bitvector has two lengths")
        return bits, self.take(8 * words)

    def integers(self) -> tuple[int, int, bytearray]:
        """Their number, their width and their bits."""
        count, width = self.fields("<QQ")
        bits, words = self._raw_bits()
        self.require(1 <= width <= 64 and bits == count * width, "a vector has two lengths")
        return count, width, words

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
            count, width, words = self.integers()
            text = _bits.letters(words, count, width, alphabet)
            self.require(text is not None, "a string has a letter outside its alphabet")
        starts[-1] = len(text)  # the vector may end at the last offset + 1
        self.require(starts[0] == 0 and starts[-2:][0] <= len(text), "a string starts past the end of its text")
        return Texts(as_array(text, np.uint8), starts)

    def dictionary(self) -> Texts:
        names = self.strings()
        self.integers()
        return names

    def tags(self) -> dict[bytes, bytes]:
        strings = list(self.strings())
        return {key.lower(): value for key, value in zip(strings[::2], strings[1::2], strict=False)}

    def decompressed(self, size: int) -> bytearray:
        data, text = bytes(self.byte_vector()), bytearray()
        stream = zstd_decompressor()
        try:
            while len(text) <= size and not stream.eof and (data or not stream.needs_input):
                text += stream.decompress(data, _CHUNK)
                data = b""
                if stream.eof and stream.unused_data:
                    data, stream = stream.unused_data, zstd_decompressor()
        except MemoryError:
            raise
        except Exception as error:  # the exception's class depends on the version of Python
            self.require(False, f"a compressed block cannot be read ({error})")
        self.require(len(text) == size and (stream.eof or not size), "a compressed block has the wrong length")
        return text
