"""An index, or a folder of shard indexes that together are one."""

import os
from collections.abc import Sequence

from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gfa.shard_marks import split_of
from nength_cli.index.stored import StoredIndex


def open_indexes(path: str) -> list[StoredIndex]:
    if not os.path.isdir(path):
        return [StoredIndex(path)]
    names = sorted(name for name in os.listdir(path) if not name.startswith("."))
    indexes = [StoredIndex(os.path.join(path, name)) for name in names if name.endswith(".nength")]
    if not indexes:
        raise NengthError(f"{path} holds no .nength file; run `nength build` on each shard")
    described = [(index.path, index.description) for index in indexes]
    check_shards([(name, facts.split, facts.shard, facts.shards) for name, facts in described])
    _check_fresh([os.path.join(path, name) for name in names if name.endswith((".gfa", ".gfa.zst"))], indexes[0])
    return sorted(indexes, key=lambda index: index.description.shard)


def check_shards(shards: Sequence[tuple[str, str, int, int]]) -> None:
    """Takes each file's name, split, shard number and number of shards."""
    first_name, first_split, _, count = shards[0]
    seen: dict[int, str] = {}
    for name, split, number, _ in shards:
        if not split:
            raise NengthError(f"{name} is foreign: it is not from a shard that `nength split` wrote; move it away")
        if split != first_split:
            raise NengthError(
                f"{name} and {first_name} are from different splits, so one is stale or foreign; "
                "remove it, or make it again from the current shard"
            )
        if number in seen:
            raise NengthError(f"{name} and {seen[number]} are the same shard; remove one")
        seen[number] = name
    missing = next(number for number in range(len(seen) + 1) if number not in seen)
    if missing < count:
        raise NengthError(f"shard {missing + 1} of {count} is missing beside {first_name}; make it, and try again")


def _check_fresh(graphs: list[str], index: StoredIndex) -> None:
    for path in graphs:
        if split_of(path) not in (None, index.description.split):
            raise NengthError(f"{index.path} is stale: {path} is from another split; build the shards again")
