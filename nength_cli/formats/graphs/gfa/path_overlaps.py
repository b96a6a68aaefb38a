"""The overlaps and distances that a P line states between its steps."""

from collections import defaultdict

import numpy as np

from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa.records import RecordError
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.sequence_graph import INEXACT, UNSTATED, Path, SequenceGraph


def stated_overlaps(field: bytes, steps: int, circular: bool) -> Array | None:
    """As `Path.overlaps`. Old vg and odgi wrote a CIGAR for each step, which is its length and no overlap."""
    field = field.rstrip(b",")
    count = field.count(b",") + 1
    if not field.strip(b"*,.") or count not in (steps - 1, steps - 1 + circular):
        return None
    first = field.partition(b",")[0]
    if field.count(first + b",") == count - 1 and len(field) == count * (len(first) + 1) - 1 and field.endswith(first):
        return np.broadcast_to(np.array(_stated(first), np.int64), (count, 2))
    cigars = field.split(b",")
    known = {cigar: _stated(cigar) for cigar in set(cigars)}
    return np.array([known[cigar] for cigar in cigars], np.int64)


def _stated(cigar: bytes) -> tuple[int, int]:
    try:
        if cigar.endswith(b"J"):
            return -gfa.distance(cigar[:-1]), INEXACT
        overlap = gfa.overlap(cigar)
    except RecordError:
        return UNSTATED, INEXACT
    return (UNSTATED, INEXACT) if cigar in (b"*", b"") else (overlap.of_head, overlap.length)


def fill_in_links(graph: SequenceGraph, paths: list[Path]) -> None:
    """A link whose overlap is * takes the ones that paths state for it."""
    stated: dict[int, set[tuple[int, int, bool]]] = defaultdict(set)
    stating = [path for path in paths if path.overlaps is not None and (path.overlaps[:, 0] > 0).any()]
    if not stating:
        return
    notes, lengths = as_array(graph.notes.links, np.uint8), np.diff(graph.starts)
    firsts = np.append(0, np.flatnonzero(notes == 10) + 1)[:-1]
    blank = np.flatnonzero((notes[firsts] == ord("=")) & (notes[np.minimum(firsts + 1, len(notes) - 1)] == ord("*")))
    blank_pairs = _pairs(*graph.links[blank, :2].T)
    for path in stating:
        assert path.overlaps is not None
        sides = path.sides().astype(np.int64)
        tails, heads = sides[: len(path.overlaps)], np.roll(sides, -1)[: len(path.overlaps)]
        if (path.overlaps[:, 1] == lengths[tails >> 1]).all():  # again the lengths of the steps
            path.overlaps = None
    for path in paths:
        if path.overlaps is None or not len(blank):
            continue
        sides = path.sides().astype(np.int64)
        tails, heads = sides[: len(path.overlaps)], np.roll(sides, -1)[: len(path.overlaps)]
        pairs = _pairs(tails, heads)
        wanted = np.isin(pairs, blank_pairs) & (path.overlaps[:, 0] >= 0)
        if path.jumps is not None:
            wanted[path.jumps - 1] = False
        for pair, (taken, overlap) in zip(pairs[wanted].tolist(), path.overlaps[wanted].tolist(), strict=True):
            stated[pair].add((overlap, taken, overlap == INEXACT))
    more, joints = [], []
    for link, pair in zip(blank.tolist(), blank_pairs.tolist(), strict=True):
        ends = graph.links[link, :2].tolist()
        for i, (overlap, taken, inexact) in enumerate(sorted(stated.get(pair, ()))):
            if i:
                more.append((*ends, overlap))
            else:
                graph.links[link, 2] = overlap
            joints += [(*ends, taken, taken, False)] * inexact
    graph.implied_links = np.array(more, np.int32).reshape(-1, 3)
    graph.joints = np.concatenate([graph.joints, np.array(joints, np.int64).reshape(-1, 5)])


def _pairs(tails: Array, heads: Array) -> Array:
    """The same for a link and its reverse twin."""
    tails, heads = tails.astype(np.int64), heads.astype(np.int64)
    pairs: Array = np.minimum(tails << 32 | heads, (heads ^ 1) << 32 | (tails ^ 1))
    return pairs
