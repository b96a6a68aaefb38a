"""The choices that a build takes."""

from typing import NamedTuple

from nength_cli import limits
from nength_cli.errors import UsageError


class BuildOptions(NamedTuple):
    states: str = "arcs"
    sentinels: int | None = None
    max_states: int | None = None
    max_memory: int | None = None
    compact: bool = False
    no_paths: bool = False
    inexact_overlaps: str = "skip"
    least_bits: int = 0  # in each packed number, so that a small graph can test the widths of a huge one

    def check(self) -> None:
        if self.states not in ("arcs", "walks"):
            raise UsageError("--states is arcs or walks")
        if self.inexact_overlaps not in ("skip", "error"):
            raise UsageError("--inexact-overlaps is skip or error")
        if self.sentinels is not None and self.states != "walks":
            raise UsageError("--sentinels needs --states walks: arcs are found without sentinels")
        if self.sentinels is not None and not 2 <= self.sentinels <= limits.SENTINELS:
            raise UsageError(f"--sentinels is from 2 to {limits.SENTINELS}")
        if not all(0 <= budget < 2**50 for budget in (self.max_states or 0, self.max_memory or 0)):
            raise UsageError("--max-states and --max-memory are from 0 to 2^50")
