"""What one query gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Count:
    """A query's length, its longest matching prefix, and the terminal vertices of the whole of it."""

    length: int
    matched: int
    hits: int


@dataclass(frozen=True)
class Span:
    """The letters start to end - 1 of a query, and their number of terminal vertices."""

    start: int
    end: int
    hits: int


@dataclass(frozen=True)
class Hit:
    """Where the letters start to end - 1 of a query end: a segment, strand and offset, or a named vertex."""

    start: int
    end: int
    segment: str | None = None
    strand: str | None = None
    offset: int | None = None
    vertex: str | int | None = None
    mismatches: int = 0
    ref_path: tuple[str, ...] = ()
    ref_position: tuple[int, ...] = ()
    ref_strand: tuple[str, ...] = ()
    ref_distance: int | None = None
    edits: int = 0
    carriers: int | None = None
    haplotypes: tuple[str, ...] = ()
    site: str | None = None
