"""Many strings with no Python object for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nength_cli.graph import _texts
from nength_cli.graph.digraph import Array, as_array, offsets


@dataclass
class Texts:
    text: Array  # uint8: the strings end to end
    starts: Array  # int64: where each starts, and where the last one ends

    @classmethod
    def of(cls, strings: Sequence[bytes]) -> "Texts":
        sizes = np.fromiter(map(len, strings), np.int64, len(strings))
        return cls(as_array(b"".join(strings), np.uint8), offsets(sizes))

    @classmethod
    def in_buffers(cls, text: Any, starts: Any) -> "Texts":
        return cls(as_array(text, np.uint8), as_array(starts, np.int64))

    @classmethod
    def decimal(cls, numbers: Array) -> "Texts":
        return cls.in_buffers(*_texts.decimals(numbers.astype(np.int64)))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, i: int) -> bytes:
        return self.text[self.starts[i] : self.starts[i + 1]].tobytes()

    def __iter__(self) -> Iterator[bytes]:
        text, starts = self.text.tobytes(), self.starts.tolist()
        return (text[starts[i] : starts[i + 1]] for i in range(len(self)))

    def take(self, chosen: Array) -> "Texts":
        if len(chosen) == len(self) and (np.diff(chosen) == 1).all():
            return self
        return self.in_buffers(*_texts.take(self.text, self.starts, chosen.astype(np.int64)))


def count_bytes(text: Any) -> Array:
    counts = np.zeros(256, np.int64)
    _texts.add_byte_counts(text, counts)
    return counts
