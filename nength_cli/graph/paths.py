"""How each step of a path follows the one before: over a link, over an overlap that is not exact, or after a gap."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from nength_cli.errors import counted, shown, warn
from nength_cli.graph import _links
from nength_cli.graph.digraph import Array
from nength_cli.graph.links import LETTERS, Arrivals
from nength_cli.graph.sequence_graph import INEXACT, UNSTATED, Path, SequenceGraph


class Steps(NamedTuple):
    """The first step follows the last one if the path is circular, and nothing otherwise.

    With nothing but sides, each step follows a link with no overlap.
    """

    sides: Array  # uint32
    taken: Array | None = None  # int64: the bases that a step shares with the one before; a gap is negative
    linked: Array | None = None  # bool: whether a match may run into it from the step before
    clips: Array | None = None  # int64: how many of its first bases differ from what the path spells there
    circular: bool = False

    def period(self, length: int) -> int:
        """0 unless it goes round."""
        if self.taken is None or self.linked is None or not (self.circular and self.linked[0]):
            return 0
        return length - int(self.taken[0])


class PathPlacer:
    def __init__(self, graph: SequenceGraph, exact: Arrivals, inexact_links: Array) -> None:
        self._graph, self._exact = graph, exact
        self._joints: dict[tuple[int, int, bool], int] = {}  # two sides and whether by a jump: the bases taken
        stated = [
            (tail, head, overlap, overlap, False) for tail, head, overlap in inexact_links.tolist() if overlap >= 0
        ]
        for tail, head, forwards, backwards, jump in [*stated, *graph.joints.tolist()]:
            self._joints.setdefault((tail, head, bool(jump)), forwards)
            self._joints.setdefault((head ^ 1, tail ^ 1, bool(jump)), backwards)
        self._unlinked, self._first_unlinked = 0, ""
        self.overlapped = False  # whether any step overlaps the one before with no link

    def place(self, path: Path) -> Steps:
        sides = path.sides()
        if path.is_plain:
            return Steps(sides)
        circular = path.circular and len(sides) > 0
        walked = np.append(sides, sides[:1]) if circular else sides
        taken, stated = np.zeros(len(walked), np.int64), None
        if path.overlaps is not None:
            stated = np.full((len(walked) - 1, 2), (UNSTATED, INEXACT))
            stated[: len(path.overlaps)] = path.overlaps
        _links.find_steps(self._exact, walked, None if stated is None else stated[:, 0].copy(), taken)
        linked = taken >= 0
        if stated is not None:
            linked[1:] &= (stated[:, 0] >= 0) | (stated[:, 0] == UNSTATED)
        jumps = set(() if path.jumps is None else path.jumps.tolist())
        linked[list(jumps)] = False
        loose = np.flatnonzero(~linked).tolist()
        for step in loose:
            given = UNSTATED if stated is None else int(stated[step - 1, 0])
            taken[step] = self._taken(path, int(walked[step - 1]), int(walked[step]), given, step in jumps)
        clips = self._clips(walked, taken, linked, [step for step in loose if taken[step] > 0])
        linked[:1] = False
        if circular:
            taken[0], linked[0] = taken[-1], linked[-1]
        return Steps(sides, taken, linked, clips, circular)

    def warn_of_missing_links(self, source: str) -> None:
        if self._unlinked:
            warn(
                f"{source}: paths take {counted(self._unlinked, 'step')} with no link or jump, first "
                f"{self._first_unlinked}; a path adds no edge, so its sequence across such a step will miss"
            )

    def _taken(self, path: Path, tail: int, head: int, stated: int, is_jump: bool) -> int:
        found = self._joints.get((tail, head, True)) if is_jump else self._joints.get((tail, head, False))
        if found is None and not is_jump:
            found = self._joints.get((tail, head, True))
            if found is None:
                self._unlinked += 1
                ends = (shown(self._graph.names[side >> 1]) + "+-"[side & 1] for side in (tail, head))
                self._first_unlinked = self._first_unlinked or f"in {shown(path.name)} from {' to '.join(ends)}"
        taken, lengths = found or 0 if stated == UNSTATED else stated, (self._length(tail), self._length(head))
        return min(taken, *lengths) if taken <= max(lengths) else 0  # one longer than both says nothing

    def _clips(self, sides: Array, taken: Array, linked: Array, overlapping: list[int]) -> Array | None:
        """In an overlap the path spells the earlier step. The later one is on it from their last difference on."""
        if not overlapping:
            return None
        self.overlapped = True
        clips = np.zeros(len(sides), np.int64)
        for step in overlapping:
            size = int(taken[step])
            differences = np.flatnonzero(self._spelled(sides[step - 1])[-size:] != self._spelled(sides[step])[:size])
            clips[step] = differences[-1] + 1 if len(differences) else 0
            while step < len(sides):
                inherited = clips[step - 1] - self._length(sides[step - 1]) + taken[step]
                clips[step] = max(clips[step], inherited)
                step += 1
                if not (clips[step - 1] and linked[step : step + 1].any()):
                    break
        return clips

    def _length(self, side: int) -> int:
        return int(self._graph.starts[(side >> 1) + 1] - self._graph.starts[side >> 1])

    def _spelled(self, side: int) -> Array:
        graph = self._graph
        text = graph.text[graph.starts[side >> 1] : graph.starts[(side >> 1) + 1]]
        letters: Array = np.frombuffer(LETTERS[graph.alphabet], np.uint8)[256 * (side & 1) :][text]
        return letters[::-1] if side & 1 else letters


def repeated(runs: Sequence[Callable[[], Array]], written: Sequence[Callable[[], Array]], segments: int) -> list[bool]:
    """For each run of an rGFA sequence, whether some written path takes all its steps in a row, either way round."""
    if not runs:
        return []
    following, run_from = np.full((2, 2 * segments), -1, np.int64)
    sizes, found = np.zeros(len(runs), np.int64), np.zeros(len(runs), bool)
    for number, load in enumerate(runs):
        sides = load()
        following[sides[:-1]], run_from[sides[:1]], sizes[number] = sides[1:], number, len(sides)
    for load in written:
        for sides in (forward := load()), forward[::-1] ^ 1:
            along = np.append(0, np.cumsum(following[sides[:-1]] == sides[1:]))
            firsts = np.flatnonzero(run_from[sides] >= 0)
            numbers = run_from[sides[firsts]]
            lasts = np.minimum(firsts + sizes[numbers], len(sides)) - 1
            found[numbers[along[lasts] - along[firsts] == sizes[numbers] - 1]] = True
    return [bool(each) for each in found]
