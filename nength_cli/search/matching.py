"""What to match."""

from typing import Any, NamedTuple

from nength_cli import limits
from nength_cli.errors import UsageError
from nength_cli.index.layout import Description
from nength_cli.index.stored import StoredIndex
from nength_cli.search import _modes
from nength_cli.search._letters import Letters
from nength_cli.search._matcher import Matcher
from nength_cli.search._receiver import Receiver


class Matching(NamedTuple):
    prefix: bool = False
    kmers: int | None = None
    mems: int | None = None
    mismatches: int | None = None
    iupac: bool = False

    @property
    def has_spans(self) -> bool:
        """Whether a match is a part of its query."""
        return self.prefix or self.is_sparse

    @property
    def is_sparse(self) -> bool:
        """Whether a query may have no part to report."""
        return self.kmers is not None or self.mems is not None

    def check(self, description: Description) -> None:
        if bool(self.prefix) + (self.kmers is not None) + (self.mems is not None) > 1:
            raise UsageError("--prefix, --kmers and --mems each choose which parts of a query to match; give one")
        if any(size is not None and not 1 <= size <= limits.RECORD_BYTES for size in (self.kmers, self.mems)):
            raise UsageError(f"--kmers and --mems take a length from 1 to {limits.RECORD_BYTES:,}")
        if not 0 <= (self.mismatches or 0) <= limits.MISMATCHES:
            raise UsageError(f"--mismatches is from 0 to {limits.MISMATCHES}")
        if self.iupac and description.alphabet != "dna":
            raise UsageError("--iupac is for DNA, and this index matches its letters literally")

    def matcher(self, index: StoredIndex) -> Matcher:
        """Only the kernels of the index's kind of rows are loaded."""
        rows: Any = index.rows
        letters, mismatches = Letters(index.description, self.iupac), self.mismatches or 0
        if not index.description.computed:
            from nength_cli.search._stored import StoredMatcher

            return StoredMatcher(rows, index.states, letters, mismatches)
        from nength_cli.search._computed import ComputedMatcher
        from nength_cli.search._spreader import Spreader

        return Spreader(rows, letters, mismatches) if mismatches or self.iupac else ComputedMatcher(rows, letters)

    def mode(self, matcher: Matcher, receiver: Receiver) -> _modes.Mode:
        if self.kmers is not None:
            return _modes.Kmers(matcher, receiver, self.kmers)
        if self.mems is not None:
            return _modes.Mems(matcher, receiver, self.mems)
        return (_modes.Prefix if self.prefix else _modes.Whole)(matcher, receiver, 0)
