"""--format coverage: the segments or links of an index as columns to be summed, and the table of their depths."""

import io
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nength_cli.errors import DamagedIndexError
from nength_cli.graph.digraph import Array, as_array, offsets
from nength_cli.graph.texts import Texts
from nength_cli.index.stored import StoredIndex
from nength_cli.inversion.invert import links_of, segment_starts
from nength_cli.report._tally import WHOLE_SHARE
from nength_cli.report.formats._coverage import depth_rows

_ROWS_AT_ONCE = 1 << 16


class Covered(NamedTuple):
    """What one index has a row for."""

    names: Texts
    lengths: Array
    links: Array | None  # int32 pairs of sides
    ranks: Array  # where each row stood in the whole graph, if this is a shard

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.lengths if self.links is None else self.links)

    def encode(self) -> bytes:
        arrays = {"text": self.names.text, "starts": self.names.starts, "lengths": self.lengths, "ranks": self.ranks}
        np.savez(
            file := io.BytesIO(), allow_pickle=False, **arrays, **({} if self.links is None else {"links": self.links})
        )
        return file.getvalue()

    @classmethod
    def decode(cls, data: bytes) -> "Covered":
        """Raises ValueError if it is damaged. Its checksums are the archive's."""
        try:
            found = dict(np.load(io.BytesIO(data)))
            return cls(Texts(found["text"], found["starts"]), found["lengths"], found.get("links"), found["ranks"])
        except Exception as error:  # zipfile and NumPy have many
            raise ValueError from error


def covered(index: StoredIndex, by_link: bool) -> tuple[Covered, Array | None, Array | None]:
    """With `by_link`, also where each crossing's links start in a list of them, and the list."""
    names, lengths = Texts.in_buffers(*index.segments.names.texts()), np.diff(segment_starts(index))
    if not by_link:
        return Covered(names, lengths, None, as_array(index.sections["segment_ranks"], np.int64)), None, None
    links, ranks = links_of(index)
    return Covered(names, lengths, links[:, :2].copy(), ranks), *_links_of_crossings(index, links, lengths)


def _links_of_crossings(index: StoredIndex, links: Array, lengths: Array) -> tuple[Array, Array]:
    """A crossing is one link, or a chain of them through segments that add no base."""
    crossings = as_array(index.segments.links(), np.int32).reshape(-1, 3)
    via, via_starts = (as_array(index.sections[name], np.uint32) for name in ("via", "via_starts"))
    sizes: Array = np.ones(len(crossings), np.int64) + (np.diff(via_starts.astype(np.int64)) if len(via) else 0)
    starts = offsets(sizes)
    steps = np.repeat(crossings, sizes, axis=0)
    for i in np.flatnonzero(sizes > 1).tolist():
        sides = [crossings[i, 0], *via[via_starts[i] : via_starts[i + 1]], crossings[i, 1]]
        steps[starts[i] : starts[i + 1], :2] = list(pairwise(sides))
        steps[starts[i] : starts[i + 1] - 1, 2] = lengths[np.array(sides[1:-1]) >> 1]
    keys, wanted = _keys(links), _keys(steps)
    order = np.argsort(keys, kind="stable")
    found = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)] if len(wanted) else order[:0]
    if not np.array_equal(keys[found], wanted):
        raise DamagedIndexError("its links contradict each other")
    return starts.astype(np.uint32), found.astype(np.uint32)


def _keys(links: Array) -> Array:
    """The same for a link and its reverse twin."""
    twins = links[:, [1, 0, 2]] ^ np.array([1, 1, 0], np.int32)
    return np.where(twins[:, :1] < links[:, :1], twins, links).astype(">u4", order="C").view("S12").ravel()


def coverage_rows(parts: Sequence[Covered], sums: Array) -> Iterator[bytes]:
    """`sums` has each part's columns in turn."""
    firsts = offsets(np.array([part.count for part in parts])).tolist()

    def rows(part: Covered, first: int, start: int, stop: int) -> Texts:
        return Texts.in_buffers(
            *depth_rows(part.names, part.lengths, part.links, sums[first:], WHOLE_SHARE, start, stop)
        )

    if len(parts) == 1:
        for start in range(0, firsts[-1], _ROWS_AT_ONCE):
            yield rows(parts[0], 0, start, min(start + _ROWS_AT_ONCE, firsts[-1])).text.tobytes()
        return
    each = [rows(part, first, 0, part.count) for part, first in zip(parts, firsts, strict=False)]
    sizes = np.concatenate([np.diff(lines.starts) for lines in each])
    joined = Texts(np.concatenate([lines.text for lines in each]), offsets(sizes))
    yield joined.take(np.argsort(np.concatenate([part.ranks for part in parts]))).text.tobytes()
