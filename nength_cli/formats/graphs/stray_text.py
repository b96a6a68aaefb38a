"""Nearly any text can be read as an edge list. This says when it was probably something else."""

import re
from collections.abc import Sequence

_FILE = re.compile(r"(?i).*\.(f[anq]|fa[as]|fast[agq]|r?gfa[12]?|gbz|txt|tsv|csv|[bs]am|gz|bz2|xz|zst)|[.~]*/.*")


def seeming(names: Sequence[str]) -> str:
    """What a file of lone vertices is."""
    if all(_FILE.fullmatch(name) for name in names):
        return "a list of files; give one of them, or join them into one"
    if all(re.fullmatch(r"(?i)[ACGTUN]{4,}", name) for name in names):
        return "a list of sequences; search them with `nength locate`, or index them as FASTA"
    return "a list of names, or text; an edge is a line of `tail head label`"


def is_title(line: str, ends: Sequence[str], others: Sequence[str]) -> bool:
    """`ends` are the line's vertices, if it can be read at all, and `others` those of the edges below it."""
    words = re.findall(r"[^\s,;]+", line)
    if not others or not re.search(r"[^\W\d_]{3}", line) or not set(others).isdisjoint(ends or words[:1]):
        return False
    return not ends or _shape(ends[0]) not in set(map(_shape, others))


def _shape(name: str) -> str:
    """Equal for names of one kind, such as v1 and v27, or alpha and beta."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", lambda word: "w" if len(word[0]) > 2 else "a", name))
