"""The products of primer pairs: a site of one primer on the plus strand, and the other's a little way on, facing it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nength_cli import limits
from nength_cli.errors import UsageError
from nength_cli.formats.reads._reads import Batch
from nength_cli.formats.reads.primers import Pair
from nength_cli.graph.digraph import Array, as_array, ranges
from nength_cli.haplotypes._sites import Sites
from nength_cli.haplotypes.catalogue import Entry
from nength_cli.index.stored import StoredIndex
from nength_cli.paths._occurrences import Occurrences
from nength_cli.report._output import Output
from nength_cli.report.options import Reporting
from nength_cli.report.view import View
from nength_cli.search._modes import Mode
from nength_cli.search.matchers import matcher_for
from nength_cli.search.matching import Matching

_MISMATCH_BITS = 8  # as in paths/_occurrences.pxd


class Conditions(NamedTuple):
    mismatches: int = 0
    max_length: int = 5000
    exact_end: int = 3

    def check(self, alphabet: str) -> None:
        if alphabet != "dna":
            raise UsageError("`pcr` is for DNA, and this index matches its letters literally")
        if not 0 <= self.mismatches <= limits.MISMATCHES or self.max_length < 1 or self.exact_end < 0:
            raise UsageError(
                f"--mismatches is from 0 to {limits.MISMATCHES}, --max-length is 1 or more, and --exact-end 0 or more"
            )

    def matching(self, primer: bytes) -> Matching:
        if not self.mismatches or self.exact_end >= len(primer):
            return Matching(iupac=True)
        return Matching(iupac=True, mismatches=self.mismatches, exact_end=self.exact_end)


class Product(NamedTuple):
    entry: Entry
    start: int
    stop: int
    minus: int
    mismatches: int


class _ShardAmplifier:
    def __init__(self, index: StoredIndex, entries: Sequence[Entry], conditions: Conditions) -> None:
        self._index, self._conditions, self._batch = index, conditions, Batch()
        own = {entry.number: (i, entry) for i, entry in enumerate(entries) if entry.stored is index}
        ranks, listed = zip(*(own[number] for number in range(len(own))), strict=True)
        self._ranks, self._periods = np.array(ranks), np.array([entry.length * entry.circular for entry in listed])
        self._wanted, self._bits = (
            bytes(e.wanted and not e.repeats for e in listed),
            index.path_sections[1].coordinate_bits,
        )
        self._searches: dict[Matching, tuple[Sites, Mode]] = {}

    def products(self, pair: Pair) -> Array:
        """Rows of a path's place among the entries, the start and end on it, whether on minus, and mismatches."""
        forward, reverse = self._sites(pair.forward), self._sites(pair.reverse)
        sizes = len(pair.forward), len(pair.reverse)
        found = [self._facing(forward, reverse, *sizes, 0)]
        if pair.forward != pair.reverse:
            found.append(self._facing(reverse, forward, *sizes[::-1], 1))
        return np.concatenate(found)

    def _sites(self, primer: bytes) -> Array:
        matching, index = self._conditions.matching(primer), self._index
        with index.naming_damage():
            if matching not in self._searches:
                letters, output = matching.letters(index.description), Output(Reporting().shape(matching), False, None)
                view = View(index.states, index.segments, None)
                sites = Sites(view, output, Occurrences(index.paths, letters, self._wanted, True))
                self._searches[matching] = sites, matching.mode(matcher_for(index, matching, letters), sites)
            sites, mode = self._searches[matching]
            self._batch.fill([(primer, primer)])
            mode.run(self._batch)
        return as_array(sites.found.pop(0, b""), np.uint64)

    def _facing(self, first: Array, second: Array, first_size: int, second_size: int, strand: int) -> Array:
        paths, starts, costs = self._unpacked(first, 0)
        other_paths, other_starts, other_costs = self._unpacked(second, 1)
        periods = self._periods[other_paths]
        again = np.flatnonzero(periods)  # a product may cross a circular path's origin
        keys = np.concatenate([other_paths, other_paths[again]]) << self._bits + 2
        keys |= np.concatenate([other_starts, (other_starts + periods)[again]])
        order = np.argsort(keys, kind="stable")
        keys, other_costs = keys[order], np.concatenate([other_costs, other_costs[again]])[order]
        limit = min(self._conditions.max_length, 2 << self._bits)
        longest = np.where(self._periods[paths] > 0, np.minimum(self._periods[paths], limit), limit)
        own = paths << self._bits + 2 | starts
        lows = np.searchsorted(keys, own + max(first_size - second_size, 0))
        counts = np.maximum(np.searchsorted(keys, own + longest - second_size, "right") - lows, 0)
        ones, others = np.repeat(np.arange(len(own)), counts), ranges(lows, counts)
        ends = starts[ones] + keys[others] - own[ones] + second_size
        columns = (
            self._ranks[paths[ones]],
            starts[ones],
            ends,
            np.full(len(ones), strand),
            costs[ones] + other_costs[others],
        )
        return np.column_stack(columns)

    def _unpacked(self, sites: Array, strand: int) -> tuple[Array, Array, Array]:
        sites = sites[sites >> _MISMATCH_BITS & 1 == strand]
        places = (sites >> (_MISMATCH_BITS + 1)).astype(np.int64)
        return places >> self._bits, places & (1 << self._bits) - 1, (sites & 255).astype(np.int64)


class PathAmplifier:
    def __init__(self, indexes: Sequence[StoredIndex], entries: Sequence[Entry], conditions: Conditions) -> None:
        self._entries = entries
        self._shards = [_ShardAmplifier(index, entries, conditions) for index in indexes if index.description.paths]

    def products(self, pair: Pair) -> Iterator[Product]:
        """In order of path, start and end."""
        found = np.concatenate([shard.products(pair) for shard in self._shards])
        found = found[np.lexsort(found.T[::-1])]
        for first in range(0, len(found), 1 << 16):
            for path, start, stop, minus, mismatches in found[first : first + (1 << 16)].tolist():
                entry = self._entries[path]
                yield Product(entry, entry.origin + start, entry.origin + stop, minus, mismatches)
