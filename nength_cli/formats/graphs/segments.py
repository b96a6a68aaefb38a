"""Collects the segments of a sequence graph, from GFA or FASTA."""

from array import array

import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.graph.digraph import Array, check_size, offsets
from nength_cli.graph.sequence_graph import Notes, Path, SequenceGraph, count_bytes, guess_alphabet

_SEQUENCE_BYTES = bytes([*range(65, 91), *range(97, 123)]) + b"=.*-"


class SegmentTable:
    def __init__(self) -> None:
        self.numbers: dict[bytes, int] = {}
        self.sizes = array("q")
        self._text = bytearray()

    def add(self, name: bytes, sequence: bytes) -> None:
        if not name:
            raise RecordError("a segment has no name")
        if self.numbers.setdefault(name, len(self.sizes)) != len(self.sizes):
            raise RecordError(f"segment {shown(name)} is defined twice; give each one a name of its own")
        if not sequence.isalpha() and (odd := sequence.translate(None, _SEQUENCE_BYTES)):
            raise RecordError(f"the sequence of {shown(name)} holds {shown(odd[:1])}, which is not a letter")
        self.sizes.append(len(sequence))
        self._text += sequence
        if len(self._text) > limits.VERTICES:
            check_size(len(self._text))

    def graph(self, name: str, links: Array, paths: list[Path], notes: Notes, alphabet: str | None) -> SequenceGraph:
        if not self.numbers:
            raise NengthError(f"{name} has no segments")
        if len(self.numbers) > limits.SEGMENTS:
            raise NengthError(f"{name} has more than {limits.SEGMENTS:,} segments; divide it with `nength split`")
        text, starts = np.frombuffer(self._text, np.uint8), offsets(np.frombuffer(self.sizes, np.int64))
        alphabet = alphabet or guess_alphabet(count_bytes(text))
        return SequenceGraph(list(self.numbers), text, starts, links, paths, notes, alphabet)
