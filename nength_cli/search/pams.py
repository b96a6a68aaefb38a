"""Several PAMs as few patterns, none of which overlaps another, so that no site is found twice."""

from collections.abc import Iterator
from itertools import combinations

from nength_cli import limits
from nength_cli.errors import UsageError, shown
from nength_cli.iupac import CODE_OF_MASK, STANDS_FOR, mask_of

_Pattern = tuple[int, ...]  # for each letter, a bit for each base


def _listed(pams: str | None) -> list[str]:
    return [] if pams is None else [pam.strip().upper() for pam in pams.split(",")]


def check_pams(pams: str | None) -> None:
    for pam in _listed(pams):
        if not (0 < len(pam) <= limits.PAM_LETTERS and set(pam) <= set(STANDS_FOR)):
            raise UsageError(f"a PAM is 1 to {limits.PAM_LETTERS} bases or ambiguity codes, not {shown(pam)}")
    if len(set(map(len, _listed(pams)))) > 1:
        raise UsageError(
            "the PAMs of one search have one length, which is part of every row; fill the shorter out with N, "
            "or search for each alone"
        )


def disjoint(pams: str | None) -> list[str]:
    patterns: list[_Pattern] = []
    for pam in _listed(pams):
        new = [tuple(mask_of(STANDS_FOR[code]) for code in pam)]
        for old in patterns:
            new = [part for each in new for part in _without(each, old)]
        patterns += new
    while pair := next((pair for pair in combinations(patterns, 2) if sum(map(int.__ne__, *pair)) == 1), None):
        patterns = [each for each in patterns if each not in pair] + [tuple(map(int.__or__, *pair))]
    return ["".join(map(CODE_OF_MASK.__getitem__, each)) for each in patterns]


def _without(pattern: _Pattern, other: _Pattern) -> Iterator[_Pattern]:
    shared = tuple(map(int.__and__, pattern, other))
    if not all(shared):
        yield pattern
        return
    for at, mask in enumerate(pattern):
        if mask != shared[at]:
            yield (*shared[:at], mask & ~shared[at], *pattern[at + 1 :])
