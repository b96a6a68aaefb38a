"""Reads GFA 1, rGFA and GFA 2. writer.py says what the notes hold."""

from array import array
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from nength_cli.errors import counted, shown, warn
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.paths import PathReader
from nength_cli.formats.graphs.gfa.records import STRANDS, RecordError
from nength_cli.formats.graphs.gfa.shard_reader import ShardMarks
from nength_cli.formats.graphs.segments import SegmentTable
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.sequence_graph import Notes, SequenceGraph

_TAG_MARKS = b"::"  # bytes 2 and 4 of a tag


def read_gfa(
    source: Input, fetch: Callable[[bytes], bytes | None] | None, with_paths: bool, alphabet: str | None
) -> SequenceGraph:
    """`fetch` gives the sequence of a segment that is written as *."""
    return _Reader(source, fetch, with_paths).read(alphabet)


@lru_cache(maxsize=4096)
def _overlap_and_note(cigar: bytes) -> tuple[int, bytes]:
    overlap = gfa.overlap_length(cigar)
    return overlap, b"" if cigar in (b"%dM" % overlap, b"OM") else b"=" + (cigar or b"*")


class _Reader:
    def __init__(self, source: Input, fetch: Callable[[bytes], bytes | None] | None, with_paths: bool) -> None:
        self._source, self._fetch, self._with_paths = source, fetch, with_paths
        self._segments, self._notes, self._marks = SegmentTable(), Notes(), ShardMarks(source.name)
        self._paths = PathReader(self._segments.numbers, self._notes, source.name)
        self._links = array("q")
        self._forward: list[tuple[int, int, bytes]] = []  # a place in _links, a line, and a name not yet seen
        self._dropped: list[int] = []  # records left out
        self._grammar_walks = 0

    def read(self, alphabet: str | None) -> SequenceGraph:
        for number, line, fields in gfa.records(self._source):
            try:
                kind = fields[0]
                if kind == b"L":
                    self._link(number, fields)
                elif kind == b"S":
                    self._segment(fields)
                else:
                    self._other(number, line, fields)
            except RecordError as error:
                raise error.at(self._source.name, number) from None
        self._resolve_forward_references()
        if self._grammar_walks:
            warn(
                f"{self._source.name}: {counted(self._grammar_walks, 'haplotype')} in Z lines left out of the "
                "paths; `vg convert -f` writes them as W lines"
            )
        shard = self._marks.shard(len(self._notes.kinds), self._dropped)
        links = np.frombuffer(self._links, np.int64).reshape(-1, 3)
        paths = self._paths.finish(self._segments.sizes)
        alphabet = alphabet or (shard.alphabet if shard else None)
        graph = self._segments.graph(self._source.name, links, paths, self._notes, alphabet)
        graph.shard = shard
        return graph

    def _segment(self, fields: list[bytes]) -> None:
        at = gfa.segment_sequence(fields)
        name, sequence, note = fields[1], fields[at], b"" if at == 2 else b"=" + fields[2]
        if sequence == b"*":
            sequence = self._missing_sequence(name, gfa.declared_length(fields))
            note = note if sequence else b"*" + note
        if len(fields) > at + 1:
            note += b"\t" + b"\t".join(fields[at + 1 :])
            if self._with_paths and b"\tSN:Z:" in note:
                self._paths.stable_piece(len(self._segments.numbers), fields[at + 1 :])
        self._segments.add(name, sequence)
        self._notes.segments.append(note)
        self._notes.kinds += b"S"

    def _missing_sequence(self, name: bytes, length: int | None) -> bytes:
        if length == 0:
            return b""
        if self._fetch is None:
            raise RecordError(f"segment {shown(name)} has * for its sequence; give them with --sequences FASTA")
        sequence = self._fetch(name)
        if sequence is None:
            raise RecordError(f"segment {shown(name)} has * for its sequence, and is not in --sequences")
        if length not in (None, len(sequence)):
            raise RecordError(f"segment {shown(name)} has length {length}, but {len(sequence)} in --sequences")
        return sequence

    def _link(self, number: int, fields: list[bytes]) -> None:
        if len(fields) == 5 or fields[5][2:5:2] == _TAG_MARKS:
            fields.insert(5, b"*")
        elif b" " in fields[5]:
            fields[5:6] = fields[5].split() or [b"*"]
        overlap, note = _overlap_and_note(fields[5])
        if len(fields) > 6:
            note += b"\t" + b"\t".join(fields[6:])
        try:
            self._add_link(number, fields[1], STRANDS[fields[2]], fields[3], STRANDS[fields[4]], overlap, note)
        except KeyError as error:
            raise RecordError(f"a strand is + or -, not {shown(error.args[0])}") from None

    def _add_link(
        self, line: int, tail: bytes, tail_strand: int, head: bytes, head_strand: int, overlap: int, note: bytes
    ) -> None:
        numbers, links = self._segments.numbers, self._links
        try:
            links.extend((2 * numbers[tail] + tail_strand, 2 * numbers[head] + head_strand, overlap))
        except KeyError:
            self._forward += (len(links), line, tail), (len(links) + 1, line, head)
            links.extend((tail_strand, head_strand, overlap))
        self._notes.links.append(note)
        self._notes.kinds += b"L"

    def _other(self, number: int, line: bytes, fields: list[bytes]) -> None:
        kind = fields[0]
        if kind == b"E":
            self._paths.edge_names.add(fields[1])
        if kind == b"E" and (joint := gfa.dovetail(fields)):
            (turned, overlap), tail, head = joint, fields[2], fields[3]
            note = b"EF"[turned : turned + 1] + b"\t".join([fields[1], *fields[4:]])
            strands = STRANDS[tail[-1:]] ^ turned, STRANDS[head[-1:]] ^ turned
            self._add_link(number, tail[:-1], strands[0], head[:-1], strands[1], overlap, note)
        elif kind in (b"P", b"W", b"O", b"Z") and not self._with_paths:
            self._dropped.append(len(self._notes.kinds) + len(self._dropped))
        elif kind in (b"P", b"W", b"O"):
            self._paths.add(number, line, fields)
        elif not self._marks.take(line):
            self._grammar_walks += kind == b"Z"
            self._notes.others.append(line)
            self._notes.kinds += b"O"

    def _resolve_forward_references(self) -> None:
        for place, line, name in self._forward:
            if name not in self._segments.numbers:
                raise RecordError(f"a link to segment {shown(name)}, which no S line defines").at(
                    self._source.name, line
                )
            self._links[place] += 2 * self._segments.numbers[name]
