"""A sequence graph: segments, the links between their sides, and paths.

A side is a segment read along one strand: side 2 s is segment s forwards, and side 2 s + 1 is its reverse
complement. Vertices are numbered along the sides in that order, which is the order that `locate` prints.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nength_cli.graph.digraph import Array

BASES = "ACTG"  # a base's label is bits 1 and 2 of its ASCII code, and its complement is label ^ 2
INEXACT = -1  # the overlap of a link whose alignment has a gap or a mismatch

_NUCLEOTIDES = b"ACGTUN"
_AMBIGUOUS = b"RYSWKMBDHV"


@dataclass
class Path:
    name: bytes
    sides: Array  # uint32
    record: int  # which record of the file named it first
    start: int = 0  # the coordinate of its first base
    overlaps: Array | None = None  # one for each pair of steps, if the file gave them
    jumps: Array | None = None  # the steps that follow a jump
    implied: bool = False  # by rGFA tags or a FASTA record; these come after the paths that have lines


@dataclass
class Notes:
    """All of a GFA file that is no part of the digraph. formats/graphs/gfa/writer.py says what each note holds."""

    kinds: bytearray = field(default_factory=bytearray)  # one for each record
    segments: list[bytes] = field(default_factory=list)
    links: list[bytes] = field(default_factory=list)
    others: list[bytes] = field(default_factory=list)


@dataclass
class Shard:
    """Which part of a split graph this is."""

    split: str  # the same in every shard of one split
    number: int
    count: int
    alphabet: str
    records: Array  # where each record stood in the whole file


@dataclass
class SequenceGraph:
    names: list[bytes]
    text: Array  # uint8: the segments end to end, as they were written
    starts: Array  # int64: where each segment starts in the text, and where the last one ends
    links: Array  # int64 rows of (from side, to side, overlap)
    paths: list[Path]
    notes: Notes
    alphabet: str  # "dna" or "protein"
    shard: Shard | None = None

    @property
    def strands(self) -> int:
        return 2 if self.alphabet == "dna" else 1

    @cached_property
    def side_lengths(self) -> Array:
        return np.repeat(np.diff(self.starts), 2)

    @cached_property
    def first_vertices(self) -> Array:
        return first_vertices(self.starts, self.strands)


def first_vertices(starts: Array, strands: int) -> Array:
    """The first vertex of each side, and then the number of vertices. A protein's minus side has none."""
    firsts = np.empty(2 * len(starts) - 1, np.int64)
    firsts[0::2] = strands * starts
    firsts[1::2] = firsts[:-1:2] + np.diff(starts)
    return firsts


def count_bytes(text: Array) -> Array:
    counts = np.zeros(256, np.int64)
    for start in range(0, len(text), 1 << 20):
        counts += np.bincount(text[start : start + (1 << 20)], minlength=256)
    return counts


def guess_alphabet(counts: Array) -> str:
    """Protein needs a letter that is no IUPAC code, and more than a sprinkling of letters beyond ACGTUN."""
    upper = counts[:128].copy()
    upper[65:91] += upper[97:123]
    letters = upper[65:91].sum()
    nucleotides, ambiguous = upper[list(_NUCLEOTIDES)].sum(), upper[list(_AMBIGUOUS)].sum()
    foreign = letters - nucleotides - ambiguous - upper[ord("X")]
    return "protein" if foreign and nucleotides < 0.9 * letters else "dna"
