"""How large a sequence graph is, which is all that is kept of one that does not fit in memory."""

from typing import NamedTuple

from nength_cli.graph.sequence_graph import SequenceGraph


class Census(NamedTuple):
    bases: int = 0
    segments: int = 0
    links: int = 0
    text: int = 0  # the bytes of names, tags and other lines
    steps: int = 0
    longest_path: int = 0  # in steps
    paths: int = 0

    @property
    def bytes_to_read(self) -> int:
        """A path's line is held about five times over while it is read."""
        return self.bases + self.text + 34 * self.segments + 14 * self.links + 50 * self.longest_path + 600 * self.paths

    def plus(self, other: "Census") -> "Census":
        sums = Census._make(mine + theirs for mine, theirs in zip(self, other, strict=True))
        return sums._replace(longest_path=max(self.longest_path, other.longest_path))


class TooLargeError(Exception):
    """Whoever set the limit says what a build of this graph would need."""

    def __init__(self, census: Census) -> None:
        self.census = census


def census_of(graph: SequenceGraph) -> Census:
    notes, steps = graph.notes, [path.steps for path in graph.paths]
    text = len(graph.names.text) + len(notes.segments) + len(notes.links) + sum(len(note) + 48 for note in notes.others)
    return Census(
        len(graph.text), len(graph.names), len(graph.links), text, sum(steps), max(steps, default=0), len(steps)
    )
