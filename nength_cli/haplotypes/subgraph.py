"""The part of a graph around some stretches of its paths, as GFA."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from nength_cli.haplotypes.catalogue import Entry, Step
from nength_cli.haplotypes.stretches import Stretch
from nength_cli.haplotypes.walks import upstream
from nength_cli.index._stretches import letters_of, steps_in, visits, ways_into
from nength_cli.index.stored import StoredIndex

FURTHEST = 300_000  # bases between two visits of a path, past which it has left the region and come back
_WALK_NAME = re.compile(rb"([^#]+)#(\d+)#(.+)")


class _Part(NamedTuple):
    """One shard's."""

    names: dict[int, bytes]
    lines: list[tuple[tuple[int, ...], bytes]]  # S and L, each after its place in the whole graph's order
    runs: list[tuple[Entry, list[Step]]]


def subgraph_lines(
    indexes: Sequence[StoredIndex], entries: Sequence[Entry], stretches: Iterable[Stretch]
) -> Iterator[bytes]:
    wanted = {(entry.stored, entry.number): entry for entry in entries if entry.wanted and not entry.repeats}
    chosen: dict[StoredIndex, set[int]] = defaultdict(set)
    for stretch in stretches:
        for entry in stretch.parts:
            with entry.stored.naming_damage():
                touched = touched_by(entry, stretch)
                chosen[entry.stored] |= touched
                for _, steps in passages(entry.stored, touched, wanted):
                    chosen[entry.stored].update(step[0] >> 1 for step in steps)
    samples = b" ".join(indexes[0].reference_samples)
    yield b"H\tVN:Z:1.1%b\n" % (samples and b"\tRS:Z:" + samples)
    parts = []
    for index, segments in chosen.items():
        with index.naming_damage():
            parts.append(_part(index, segments, wanted))
    for _, line in sorted(chain.from_iterable(part.lines for part in parts)):
        yield line
    walkable = not any(re.search(b"[<>]", name) for part in parts for name in part.names.values())
    order = {key: rank for rank, key in enumerate(wanted)}
    runs = [(entry, run, part.names) for part in parts for entry, run in part.runs]
    for entry, run, names in sorted(runs, key=lambda each: order[each[0].stored, each[0].number]):
        yield _path_line(entry, run, names, walkable)


def touched_by(entry: Entry, stretch: Stretch) -> set[int]:
    """The segments. The flanks of a walk go on along every link."""
    start, stop = stretch.start - entry.origin, stretch.stop - entry.origin
    sides = [step[0] for step in entry.steps(start, stop) if step[2] > start]
    if entry.circular and stop > entry.length:
        sides += [step[0] for step in entry.steps(0, stop - entry.length)]
    for side, bases in (
        zip((entry.walk[0][0], entry.walk[-1][0] ^ 1), stretch.beyond, strict=True) if entry.walk else ()
    ):
        sides += (bases and upstream(entry.stored, side, bases, entry.stored.segments.count * 2)) or ()
    return {side >> 1 for side in sides}


def passages(
    index: StoredIndex, segments: set[int], wanted: dict[tuple[StoredIndex, int], Entry]
) -> Iterator[tuple[Entry, list[Step]]]:
    """Each path's steps from its first visit to these segments to its last."""
    spans: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for segment in segments if index.description.paths else ():
        for path, start, stop in visits(index.paths, segment):
            spans[path].append((start, stop))
    for path in sorted(path for path in spans if (index, path) in wanted):
        merged: list[list[int]] = []
        for start, stop in sorted(spans[path]):
            if merged and start - merged[-1][1] <= FURTHEST:
                merged[-1][1] = max(merged[-1][1], stop)
            else:
                merged.append([start, stop])
        for start, stop in merged:
            steps = steps_in(index.paths, path, start, stop + 1)
            inside = [i for i, step in enumerate(steps) if step[0] >> 1 in segments]
            yield wanted[index, path], steps[inside[0] : inside[-1] + 1] if inside else []


def _part(index: StoredIndex, segments: set[int], wanted: dict[tuple[StoredIndex, int], Entry]) -> _Part:
    names = {segment: index.segments.names.name(segment) for segment in segments}
    ranks = index.sections["segment_ranks"].cast("q") if index.description.split else range(index.segments.count)
    alphabet = index.description.letters.encode("latin-1", "replace")
    lines: list[tuple[tuple[int, ...], bytes]] = []
    for segment, name in names.items():
        letters = letters_of(index.segments, 2 * segment, 0, 1 << 62, alphabet) or b"*\tLN:i:0"
        lines.append(((0, ranks[segment]), b"S\t%b\t%b\n" % (name, letters)))

    runs = [(entry, run) for entry, steps in passages(index, segments, wanted) for run in _runs(steps, segments)]
    sides = [side for segment in segments for side in (2 * segment, 2 * segment + 1)]
    links = {
        (tail, head, overlap) for head in sides for tail, overlap, via in ways_into(index.segments, head) if not via
    }
    links |= {(one[0], other[0], other[3] or 0) for _, run in runs for one, other in pairwise(run)}
    for tail, head, overlap in {min(link, (link[1] ^ 1, link[0] ^ 1, link[2])) for link in links}:
        if tail >> 1 in names and head >> 1 in names:
            ends = b"\t".join(b"%b\t%c" % (names[side >> 1], b"+-"[side & 1]) for side in (tail, head))
            lines.append(((1, ranks[tail >> 1], tail & 1, head, overlap), b"L\t%b\t%dM\n" % (ends, overlap)))
    return _Part(names, lines, runs)


def _path_line(entry: Entry, run: list[Step], names: dict[int, bytes], walkable: bool) -> bytes:
    start, stop = entry.origin + run[0][1], entry.origin + run[-1][2]
    if walkable and (parts := _WALK_NAME.fullmatch(entry.name)):
        walk = b"".join(b"%c%b" % (b"><"[side & 1], names[side >> 1]) for side, *_ in run)
        return b"W\t%b\t%b\t%b\t%d\t%d\t%b\n" % (parts[1], parts[2], parts[3], start, stop, walk)
    steps = b",".join(b"%b%c" % (names[side >> 1], b"+-"[side & 1]) for side, *_ in run)
    overlaps = b",".join(b"%dM" % (step[3] or 0) for step in run[1:]) if any(step[3] for step in run) else b""
    return b"P\t%b:%d-%d\t%b\t%b\n" % (entry.name, start, stop, steps, overlaps or b"*")


def _runs(steps: list[Step], segments: set[int]) -> Iterator[list[Step]]:
    """Those that stay on the segments, and follow links."""
    for inside, group in groupby(steps, key=lambda step: step[0] >> 1 in segments):
        run = list(group)
        cuts = [i for i, step in enumerate(run) if not i or step[3] is None]
        yield from (run[low:high] for low, high in pairwise([*cuts, len(run)]) if inside)
