"""From bases to the horizontal: the ruler, and the reads under a tube map."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import floor, log10
from typing import NamedTuple

from nength_cli.formats.reads.gaf import Aligned
from nength_cli.haplotypes.catalogue import Entry
from nength_cli.index._stretches import length_of
from nength_cli.view.layout import LINE, Layout
from nength_cli.view.markup import FAINT, INK, as_text, element, label, line, text_width
from nength_cli.view.scene import Piece, Scene

READ, OTHER_ALLELE = "#B8BDC4", "#0072B2"
DIFFERENCES = {b"X": ("mismatch", "#D55E00"), b"I": ("insertion", "#AA3377"), b"D": ("deletion", INK)}
_MOST_ROWS = 80
NAMED = 12  # reads, up to which each has a row with its name
NAME_LENGTH = 28


class _Placed(NamedTuple):
    piece: Piece
    length: int  # of its segment
    left: float
    scale: float
    node: int


class Scale:
    def __init__(self, scene: Scene, layout: Layout) -> None:
        self._scene, self._placed = scene, {}
        self._own = {step >> 1 for step in scene.routes[0].steps}
        for number, (node, box) in enumerate(zip(scene.nodes, layout.boxes, strict=True)):
            scale = (box.right - box.left - 6) / max(node.size, 1)
            for piece, at in zip(
                node.pieces, accumulate((each.stop - each.start for each in node.pieces), initial=0), strict=False
            ):
                length = length_of(scene.stored.segments, piece.side)
                self._placed[piece.side >> 1] = _Placed(piece, length, box.left + 3 + at * scale, scale, number)

    def span(self, side: int, start: int, stop: int) -> tuple[float, float] | None:
        """Of those bases of a side that are shown."""
        if side >> 1 not in self._placed:
            return None
        piece, length, left, scale, _ = self._placed[side >> 1]
        start, stop = (start, stop) if side == piece.side else (length - stop, length - start)
        start, stop = max(start, piece.start) - piece.start, min(stop, piece.stop) - piece.start
        return (left + start * scale, left + stop * scale) if start < stop else None

    def ruler(self, y: float) -> Iterator[str]:
        """Counted from 1. A coordinate that the region passes a second time has no tick."""
        places = {segment: place for segment, place in self._scene.places.items() if segment in self._placed}
        total = sum(self._placed[each].piece.stop - self._placed[each].piece.start for each in places)
        spans = [span for each in places if (span := self.span(2 * each, 0, self._placed[each].length))]
        left, right = min((each[0] for each in spans), default=0.0), max((each[1] for each in spans), default=0.0)
        rough = max(total * 110 / max(right - left, 110), 1)
        step = next(
            each * 10 ** floor(log10(rough)) for each in (1, 2, 5, 10) if each * 10 ** floor(log10(rough)) >= rough
        )
        ticks, free = [], -1e9
        for segment, (origin, reverse) in places.items():
            piece, length = self._placed[segment][:2]
            low, high = (
                (piece.start, piece.stop) if piece.side & 1 == reverse else (length - piece.stop, length - piece.start)
            )
            for place in range((origin + low) // step * step + step, origin + high + 1, step):
                span = self.span(2 * segment + reverse, place - 1 - origin, place - origin)
                ticks += [(sum(span) / 2, f"{place:,}")] if span else []
        yield line(left, y, right, y, FAINT)
        for x, text in sorted(ticks):
            yield line(x, y, x, y + 4, FAINT)
            if x - text_width(text) / 2 > free:
                yield label(x, y - 9, text, text_anchor="middle", fill=FAINT)
                free = x + text_width(text) / 2 + 10

    def pile(self, reads: Sequence[tuple[Aligned, Entry]], y: float) -> tuple[list[str], float, int]:
        """The elements, their height, and how many reads had no room."""
        drawn = sorted(filter(None, (self._read(*each) for each in reads)), key=lambda each: each[:2])
        ends: list[float] = []
        are_named, found = len(drawn) <= NAMED, []
        pitch = LINE if are_named else 6
        for left, right, name, parts in drawn:
            row = next((i for i, end in enumerate(ends) if end + 5 < left and not are_named), len(ends))
            if row < _MOST_ROWS:
                ends[row : row + 1] = [right]
                named = [label(left - 6, 0.0, as_text(name, NAME_LENGTH), text_anchor="end")] * are_named
                at = f"translate(0 {y + pitch * (row + 0.5):.1f})"
                found.append(element("g", *named, *parts, tip=as_text(name), class_="read", transform=at))
        return found, float(pitch * len(ends)), len(drawn) - len(found)

    def _read(self, read: Aligned, walk: Entry) -> tuple[float, float, bytes, list[str]] | None:
        bars, marks = [], []
        for side, low, high, overlap in walk.steps(read.start, read.stop):
            if span := self.span(side, read.start - low, read.stop - low):
                bars.append((*span, READ if self._placed[side >> 1].node in self._own else OTHER_ALLELE))
            for at, kind, size, letters in read.differences:
                first, size_here = max(at, low + (overlap or 0) * (at > read.start)), 1 if kind == b"I" else size
                if first < high and (span := self.span(side, first - low, at + size_here - low)):
                    noun, colour = DIFFERENCES[kind]
                    middle, half = sum(span) / 2, max(span[1] - span[0], 2.4) / 2
                    tip = f"{noun} {as_text(letters, 60) or size}"
                    marks.append(line(middle - half, 0.0, middle + half, 0.0, colour, 2 if kind == b"D" else 6, tip))
        if not bars:
            return None
        left, right = min(bar[0] for bar in bars), max(bar[1] for bar in bars)
        parts = [
            line(left, 0.0, right, 0.0, READ),
            *(line(low, 0.0, high, 0.0, colour, 4) for low, high, colour in bars),
        ]
        return left, right, read.name, parts + marks
