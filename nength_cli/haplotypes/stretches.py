"""The stretches of paths that regions and BED rows name."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from nength_cli.errors import NengthError, UsageError, shown, warn
from nength_cli.formats.reads.bed import read_bed
from nength_cli.formats.reads.regions import Region, parse_region
from nength_cli.formats.streams.inputs import Input
from nength_cli.haplotypes.catalogue import Entry
from nength_cli.haplotypes.walks import NamedWalks
from nength_cli.index.samples import what_is_there
from nength_cli.index.stored import StoredIndex
from nength_cli.iupac import COMPLEMENTS
from nength_cli.paths.reference import default_sample, sample_of, sequence_of

_LINE = 60
_FRAGMENT = re.compile(rb"(.*?)(?:#(\d{1,18}))?(?:\[(\d{1,18})(?:-(\d{1,18}))?])?")


class Stretch(NamedTuple):
    title: bytes
    parts: list[Entry]  # the paths of its name that it lies on, in order; between them are gaps
    start: int
    stop: int
    reverse: bool = False
    beyond: tuple[int, int] = (0, 0)  # of the flanks of a walk, what lies past its ends


class _Names(dict[bytes, list[Entry]]):
    """The fragments of each name. One of them may also be asked for as vg names it, and then counts from its start."""

    walks: NamedWalks | None = None

    def __missing__(self, name: bytes) -> list[Entry]:
        if (found := self._fragment(name)) or self.walks is None:
            return found
        return list(filter(None, [self.walks.get(name)]))

    def _fragment(self, name: bytes) -> list[Entry]:
        if not (parts := _FRAGMENT.fullmatch(name)):
            return []
        start, stop = int(parts[2] or 0) + int(parts[3] or 0), parts[4]
        found = [entry for entry in self.get(parts[1], ()) if entry.origin == start and (parts[2] or parts[3])]
        return [
            entry._replace(name=name, origin=0)
            for entry in found
            if not stop or int(stop) - int(parts[3]) == entry.length
        ]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, bytes) and bool(self[name])


class Finder:
    """A name is a path's, or else that of a sequence of the reference sample, or else a segment or a walk."""

    def __init__(self, indexes: Sequence[StoredIndex], entries: Sequence[Entry], flank: int) -> None:
        self._names, self._flank, self._paths = [entry.name for entry in entries], flank, _Names()
        for entry in sorted(entries, key=lambda entry: entry.origin):
            self._paths.setdefault(entry.name, []).append(entry)
        own = list(dict.fromkeys(entry.name for entry in entries if not entry.repeats))
        sample = default_sample(own, indexes[0].reference_samples)
        for name in own:
            if sample_of(name) == sample:
                self._paths.setdefault(sequence_of(name), self._paths[name])
        self._by_name = _Names(self._paths)
        self._by_name.walks = NamedWalks(indexes)

    def _what_is_there(self) -> str:
        return what_is_there(self._names) if self._names else "this graph has no paths"

    def of_region(self, text: str) -> Iterator[Stretch]:
        region = parse_region(text, self._paths) or parse_region(text, self._by_name)
        if region is None:
            raise NengthError(f"region {shown(text)} names no path, segment or walk; {self._what_is_there()}")
        if region.start is None and region.end is None:
            for stretch in self.whole(self._by_name[region.name]):
                yield stretch._replace(beyond=(self._flank, self._flank))
            return
        stretch = self._stretch(region, *self._bounds(region))
        yield stretch if self._flank else stretch._replace(title=os.fsencode(text))

    def whole(self, entries: Iterable[Entry]) -> Iterator[Stretch]:
        for entry in entries:
            alone = not entry.origin and len(self._by_name[entry.name]) == 1
            title = entry.name if alone else b"%b:%d-%d" % (entry.name, entry.origin + 1, entry.end)
            yield Stretch(title, [entry], entry.origin, entry.end)

    def of_bed(self, source: Input) -> Iterator[Stretch]:
        for where, path, start, stop, name, reverse in read_bed(source, self._by_name):
            if path not in self._by_name:
                raise NengthError(f"{where}: no path is named {shown(path)}; {self._what_is_there()}")
            stretch = self._stretch(Region(f"on {where}", path, start + 1, stop), start, stop)
            yield stretch._replace(title=b" ".join([stretch.title + b"/rc" * reverse, *name]), reverse=reverse)

    def _bounds(self, region: Region) -> tuple[int, int]:
        entries = self._by_name[region.name]
        start = entries[0].origin if region.start is None else region.start - 1
        stop = max(start + 1, *(entry.end for entry in entries)) if region.end is None else region.end
        if not 0 <= start < stop:
            raise UsageError(f"region {region.text}: START counts from 1, and END is no less than START")
        return start, stop

    def _stretch(self, region: Region, start: int, stop: int) -> Stretch:
        entries = self._by_name[region.name]
        parts = [entry for entry in entries if entry.origin < max(stop, start + 1) and start < entry.end]
        if not parts:
            ranges = ", ".join(f"{entry.origin + 1:,}-{entry.end:,}" for entry in entries[:4])
            raise NengthError(
                f"region {region.text} is before the start or past the end of {shown(region.name)}, which covers "
                f"{ranges}{', ...' * (len(entries) > 4)}, counted from 1"
            )
        holding = [entry for entry in parts if entry.origin <= start and stop <= entry.end]
        if len(holding) > 1 and len({b"".join(entry.spell(start, stop)) for entry in holding}) > 1:
            raise NengthError(
                f"region {region.text} is ambiguous: {len(holding)} paths named {shown(region.name)} have other bases "
                "there. A new build of the whole graph gives such fragments names of their own"
            )
        parts = holding[:1] or parts
        low, high = parts[0].origin, max(entry.end + entry.length * entry.circular for entry in parts)
        if start < low or stop > high:
            warn(f"region {region.text} is cut to what {shown(region.name)} covers there, {low + 1:,}-{high:,}")
        beyond = max(low - start + self._flank, 0), max(stop + self._flank - high, 0)
        start, stop = max(start - self._flank, low), min(stop + self._flank, high)
        return Stretch(b"%b:%d-%d" % (region.name, start + 1, stop), parts, start, stop, beyond=beyond)


def fasta_of(stretch: Stretch) -> Iterator[bytes]:
    """In lines of 60, as samtools writes them."""
    pieces: Iterable[bytes] = spelled(stretch)
    if stretch.reverse:
        if stretch.parts[0].stored.description.alphabet != "dna":
            raise NengthError(f"{shown(stretch.title)} is on the minus strand, which a protein has not")
        pieces = [piece.translate(COMPLEMENTS)[::-1] for piece in pieces][::-1]
    yield b">%b\n" % stretch.title
    rest = b""
    for piece in pieces:
        rest += piece
        whole = len(rest) - len(rest) % _LINE
        yield b"".join([rest[at : at + _LINE] + b"\n" for at in range(0, whole, _LINE)])
        rest = rest[whole:]
    yield rest + b"\n" * bool(rest)


def spelled(stretch: Stretch) -> Iterator[bytes]:
    at = stretch.start
    for entry in stretch.parts:
        yield b"N" * (entry.origin - at)
        at, stop = max(at, entry.origin), stretch.stop if entry.circular else min(entry.end, stretch.stop)
        yield from entry.spell(at, stop)
        at = max(at, stop)
