"""What must be known of each index, beyond its matches, to finish a report. A partial result carries its shard's."""

import json
import os
from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from nength_cli.index.samples import group_of, picked
from nength_cli.index.stored import StoredIndex

if TYPE_CHECKING:
    from nength_cli.report.formats.coverage import Covered

_NOT_COUNTED = 2**32 - 1


class Manifest(NamedTuple):
    path_names: list[bytes]
    ranks: list[int]  # of the paths in the whole graph
    repeats: list[bool]  # whether each is an rGFA sequence that only repeats another path
    covered: "Covered | None" = None

    def groups(self, by: str, patterns: Sequence[str]) -> tuple[dict[bytes, int], "array[int]"]:
        """The least rank in each sample, haplotype or name that is counted, and which of those each path is in."""
        ranks: dict[bytes, int] = {}
        numbers: dict[bytes, int] = {}
        columns = array("I")
        for name, rank, repeats, wanted in zip(*self[:3], picked(self.path_names, patterns), strict=True):
            if wanted and not repeats:
                ranks.setdefault(group := group_of(name, by), rank)
            columns.append(numbers.setdefault(group, len(numbers)) if wanted and not repeats else _NOT_COUNTED)
        return ranks, columns

    def encode(self) -> bytes:
        text = json.dumps([list(map(os.fsdecode, self.path_names)), self.ranks, self.repeats]).encode()
        return text + b"\n" + (self.covered.encode() if self.covered else b"")

    @classmethod
    def decode(cls, data: bytes) -> "Manifest":
        text, _, rest = data.partition(b"\n")
        names, ranks, repeats = json.loads(text)
        if not len(names) == len(ranks) == len(repeats):
            raise ValueError
        manifest = cls(list(map(os.fsencode, names)), list(map(int, ranks)), list(map(bool, repeats)))
        if not rest:
            return manifest
        from nength_cli.report.formats.coverage import Covered

        return manifest._replace(covered=Covered.decode(rest))


def manifest_of(index: StoredIndex, with_repeats: bool = True) -> Manifest:
    count = index.description.paths
    ranks = index.sections["path_ranks"].cast("q").tolist() if index.description.split else range(count)
    repeats = index.path_repeats if with_repeats else b""
    return Manifest(
        index.path_names, list(ranks)[:count], [bool(repeats[i : i + 1].strip(b"\0")) for i in range(count)]
    )


def whole_groups(
    manifests: Sequence[Manifest], by: str, patterns: Sequence[str]
) -> tuple[list[bytes], list["array[int]"]]:
    """The groups of all shards in order of first appearance, and the number there of each shard's own."""
    each = [manifest.groups(by, patterns)[0] for manifest in manifests]
    ranked = sorted((pair for ranks in each for pair in ranks.items()), key=lambda pair: pair[1])
    numbers = {name: i for i, name in enumerate(dict.fromkeys(name for name, _ in ranked))}
    return list(numbers), [array("I", map(numbers.__getitem__, ranks)) for ranks in each]
