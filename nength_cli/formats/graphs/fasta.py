"""FASTA as a graph: a segment for each record, and links where the headers have bcalm's L: fields."""

import re

import numpy as np

from nength_cli.errors import NengthError, shown
from nength_cli.formats.graphs.gfa.records import STRANDS, RecordError
from nength_cli.formats.graphs.segments import SegmentTable
from nength_cli.formats.reads.fasta import fasta_records
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.links import is_exact
from nength_cli.graph.sequence_graph import Notes, Path, SequenceGraph

_LINK = re.compile(rb"L:([-+]):(.+):([-+])")
_TAG = re.compile(rb"[A-Za-z][A-Za-z0-9]:[AifZJHB]:.+")
_LONGEST_K = 4096


def read_fasta_graph(source: Input, with_paths: bool, alphabet: str | None) -> SequenceGraph:
    segments, notes, named_links = SegmentTable(), Notes(), []
    for number, header, sequence in fasta_records(source):
        name, *words = header.split() or [b""]
        try:
            segments.add(name, sequence)
        except RecordError as error:
            raise error.at(source.name, number) from None
        links = [_LINK.fullmatch(word) for word in words]
        named_links += [(number, len(notes.segments), link[1], link[2], link[3]) for link in links if link]
        words = [word for word, link in zip(words, links, strict=True) if not link]
        tags = words if all(map(_TAG.fullmatch, words)) else [b"DS:Z:" + b" ".join(words)]
        notes.segments.append(b"\t".join([b"", *tags]))

    rows = []
    for number, tail, tail_strand, head, head_strand in named_links:
        if head not in segments.numbers:
            raise RecordError(f"a link to {shown(head)}, which no record is named").at(source.name, number)
        rows.append((2 * tail + STRANDS[tail_strand], 2 * segments.numbers[head] + STRANDS[head_strand], 0))
    notes.kinds += b"S" * len(notes.segments) + b"L" * len(rows)
    notes.links = [b""] * len(rows)
    # With no links this is a linear genome, and each record is a path.
    named = segments.numbers.items() if with_paths and not rows else ()
    paths = [Path(name, np.array([2 * number], np.uint32), number, implied=True) for name, number in named]
    graph = segments.graph(source.name, np.array(rows, np.int64).reshape(-1, 3), paths, notes, alphabet)
    if rows:
        _find_overlap(graph, source.name)
    return graph


def _find_overlap(graph: SequenceGraph, source: str) -> None:
    """bcalm does not write its k. The overlap, k - 1, is the longest on which every link agrees."""
    links = graph.links
    for overlap in range(min(int(graph.side_lengths.min()) - 1, _LONGEST_K), 0, -1):
        links[:, 2] = overlap
        graph.links = links[:64]
        if is_exact(graph).all():
            graph.links = links
            if is_exact(graph).all():
                return
    raise NengthError(f"{source}: no one overlap fits all of its L: fields; convert it to GFA with their overlaps")
