"""The sections of an index and the facts in its description. See docs/index-format.md."""

import json
from typing import NamedTuple

from nength_cli.errors import DamagedIndexError

FORMAT_VERSION = 2

# Each section, in file order, and the bytes in one of its items. 1 stands for text or bit-packed numbers.
SECTIONS = {
    "description": 1,
    # transitions of a DNA graph
    "bases": 32,
    "branches": 16,
    "spanner_groups": 16,
    "jumps": 1,
    # computed rows, which also have `jumps`
    "text": 32,
    "others": 8,
    "lanes": 64,
    "lane_groups": 64,
    "label_starts": 8,
    "spots": 1,
    "marks": 1,
    "detours": 1,
    "stubs": 16,
    # transitions over any other alphabet
    "row_starts": 4,
    "row_labels": 2,
    # transitions, either way
    "targets": 1,
    # states as arcs
    "arcs": 1,
    "arc_samples": 8,
    "cycle": 1,
    # states as locating walks
    "sentinel_rows": 1,
    "sentinel_labels": 1,
    # segments, or an edge list's vertices
    "names": 1,
    "name_blocks": 16,
    "segment_starts": 1,
    "residues": 2,
    # links, for tracing a match backwards
    "crossing_starts": 1,
    "crossings": 1,
    "departure_starts": 1,
    "departures": 1,
    "via_starts": 4,
    "via": 4,
    # paths
    "path_names": 1,
    "path_name_blocks": 16,
    "path_facts": 32,
    "path_repeats": 1,
    "slots": 1,
    "occupants": 1,
    "pass_starts": 8,
    "passes": 1,
    "pass_samples": 8,
    # where a shard's segments and paths stood in the whole graph
    "segment_ranks": 8,
    "path_ranks": 8,
    # what rules most reads out of a shard
    "screen": 8,
    # what `invert` needs beyond the digraph
    "notes": 1,
}

# The sections that only format 1 has. format1.py reads them.
FORMAT_1_SECTIONS = {
    "name_starts": 4,
    "path_name_starts": 4,
    "path_origins": 8,
    "path_ends": 8,
    "path_firsts": 4,
    "steps": 4,
    "step_starts": 4,
    "visit_starts": 4,
    "visits": 4,
}

ALPHABETS = ("dna", "protein", "labels")


class Description(NamedTuple):
    alphabet: str  # "labels" for an edge list
    letters: str  # label i is letters[i]
    vertices: int
    edges: int
    spanners: int  # the root not counted
    locators: int
    frontier: int
    segments: int
    links: int
    skipped_links: int
    paths: int
    states: str  # "arcs" or "walks"
    sentinels: int
    jump_depth: int
    compact: bool
    no_paths: bool
    max_states: int | None
    max_memory: int | None
    integer_names: bool
    split: str  # empty unless this is a shard
    shard: int
    shards: int
    # The rest came with format 2, and the defaults are format 1's.
    base_bits: int = 32  # in each of `segment_starts`
    crossing_bits: int = 32  # in each of `crossing_starts`
    tail_bits: int = 32  # in the two fields of a crossing
    entry_bits: int = 32
    usual_overlap: int = 0  # between the steps of a pass
    coordinate_bits: int = 0  # of the longest path
    steps_overlap: bool = True  # whether two steps of a path may share a base
    arrows: bool = False  # whether a segment has > or < in its name
    computed: bool = False  # the rows; the rest are 0 for stored rows
    positions: int = 0  # on the cycle
    spot_bits: int = 0
    detour_bits: int = 0

    @property
    def hidden_source(self) -> bool:
        """Whether the digraph has one, as every sequence graph's does."""
        return self.alphabet != "labels"

    @property
    def rows(self) -> int:
        """Singletons, the root and the spanners: the rows that have ordinary edges."""
        return self.vertices + 1 + self.spanners

    @property
    def pointer_bits(self) -> int:
        """ceil(log2(rows + 1)), the locators counted."""
        return (self.rows + self.locators).bit_length()

    @property
    def vertex_bits(self) -> int:
        return max(self.vertices - 1, 1).bit_length()

    @property
    def start_bytes(self) -> int:
        return (max(self.vertices, 1).bit_length() + 7) // 8

    @property
    def longest_walk(self) -> int:
        """ceil(log_R V), the most sentinels in a locating walk."""
        depth = 0
        while self.sentinels > 1 and self.sentinels**depth < self.vertices:
            depth += 1
        return depth

    def encode(self) -> bytes:
        return json.dumps(self._asdict(), separators=(",", ":")).encode()


def decode_description(text: bytes) -> Description:
    try:
        found = Description(**json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise DamagedIndexError("its description cannot be read") from None
    counts = [value for name, value in found._asdict().items() if Description.__annotations__[name] is int]
    if not (
        all(isinstance(value, kind) for value, kind in zip(found, Description.__annotations__.values(), strict=True))
        and all(0 <= count < 2**40 for count in counts)
        and found.alphabet in ALPHABETS
        and found.states in ("arcs", "walks")
        and (found.computed or (found.vertices < 2**31 and found.pointer_bits <= 32))
        and all(1 <= bits <= 56 for bits in (found.base_bits, found.crossing_bits, found.tail_bits))
        and found.entry_bits <= 32
        and found.segments < 2**30
        and found.coordinate_bits + found.paths.bit_length() <= 55
        and found.jump_depth <= 15
        and len(found.letters) < 2**16
        and _is_consistent(found)
    ):
        raise DamagedIndexError("its description is not one that a build writes")
    return found


def _is_consistent(facts: Description) -> bool:
    """A kernel that is told of a jump table, say, also counts on the alphabet being DNA."""
    named = facts.alphabet == "labels"
    return (
        (2 <= facts.sentinels <= 256 if facts.states == "walks" else facts.sentinels == facts.locators == 0)
        and (len(facts.letters) == 4 if facts.alphabet == "dna" else facts.jump_depth == 0)
        and (not (facts.segments or facts.paths or facts.split) if named else not facts.integer_names)
        and (not facts.computed or _is_computable(facts))
        and (facts.shard < facts.shards if facts.split else facts.shard == facts.shards == 0)
    )


def _is_computable(facts: Description) -> bool:
    return (
        (facts.alphabet, facts.states, facts.spanners, facts.vertices % 2) == ("dna", "arcs", 0, 0)
        and facts.jump_depth >= 1
        and facts.positions <= facts.vertices < 2**facts.spot_bits
        and 1 <= facts.spot_bits <= 41
        and facts.detour_bits <= 54
    )
