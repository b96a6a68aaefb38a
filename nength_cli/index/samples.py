"""The sample and the haplotype that a path belongs to, and the paths that patterns pick."""

import os
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from nength_cli.errors import UsageError, counted, shown

GROUPINGS = ("sample", "haplotype", "path")


def group_of(path: bytes, by: str) -> bytes:
    """sample#haplotype#sequence, sample#sequence, or else a name that is its own sample and haplotype."""
    parts = path.split(b"#", 2)
    if by == "path" or not parts[0]:
        return path
    return b"#".join(parts[:2]) if by == "haplotype" and len(parts) == 3 else parts[0]


def fits(path: bytes, pattern: str) -> bool:
    wanted = os.fsencode(pattern)
    return any(name == wanted or fnmatchcase(name, wanted) for name in {group_of(path, by) for by in GROUPINGS})


def picked(paths: Sequence[bytes], patterns: Sequence[str]) -> list[bool]:
    """All of them if there is no pattern."""
    return [not patterns or any(fits(path, pattern) for pattern in patterns) for path in paths]


def check_patterns(paths: Sequence[bytes], patterns: Sequence[str]) -> None:
    for pattern in patterns:
        if not any(fits(path, pattern) for path in paths):
            raise UsageError(f"no path, sample or haplotype fits {shown(pattern)}; {what_is_there(paths)}")


def what_is_there(paths: Sequence[bytes]) -> str:
    samples = list(dict.fromkeys(group_of(path, "sample") for path in paths))
    return (
        f"there {'is' if len(paths) == 1 else 'are'} {counted(len(paths), 'path')} ({some_of(paths)}) in "
        f"{counted(len(samples), 'sample')} ({some_of(samples)}), and `nength info --paths` lists them"
    )


def some_of(names: Iterable[bytes], most: int = 4) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(map(shown, distinct[:most])) + ", ..." * (len(distinct) > most)
