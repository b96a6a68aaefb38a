"""Which pieces of a query to look up so that no match with few enough errors is missed.

If the pieces may have e1, e2, ... errors, and (e1 + 1) + (e2 + 1) + ... is more than the errors in a match, then
one of them is within its own allowance. Long queries get a piece for each error, and none allowed. Short ones get
a few longer pieces, whose near strings are all looked up.
"""

from array import array
from collections.abc import Iterable, Iterator
from math import comb, inf, log, prod

from nength_cli.iupac import STANDS_FOR

LONGEST_PIECE = 48
_LONGEST_WITH_ERRORS = 24
_MOST_ERRORS = 4  # in one piece
_LONGEST_FROM_BOTH_ENDS = 40
_FEW_SEEDS = 300  # the cost of a plan, below which its seeds gain more by going through the rows with other queries'
_MIXED = 20  # with more errors than this, a plan whose pieces differ much gains nothing worth the time to find it

_LOOKUP_COSTS = {False: 1.0, True: 3.0}  # of a seed in stored and in computed rows, beside that of an anchor
_STEPS_AN_ANCHOR = 10  # through stored rows, at the cost of an anchor in a repeat

_Piece = tuple[int, int]  # its letters, and the errors that it may have


class Schemes:
    def __init__(self, vertices: int, indels: bool, before: str, after: str, computed: bool) -> None:
        """`before` and `after` are PAMs."""
        self._vertices, self._indels, self._computed = vertices, indels, computed
        self._lookup_cost = _LOOKUP_COSTS[computed] / (3 if indels else 1)
        self._before, self._after = before, after
        self._plans: dict[tuple[int, int], array[int]] = {}

    def plan(self, length: int, budget: int) -> "array[int]":
        """The start, stop and errors of each piece, or nothing if looking at every vertex is no more work."""
        if (length, budget) not in self._plans:
            self._plans[length, budget] = array("I", self._placed(length, budget))
        return self._plans[length, budget]

    def most_anchors(self, length: int, budget: int) -> int:
        """Past this many, stepping every near string through the rows is less work, where that can be done."""
        if self._indels or self._computed or self._before or self._after or not 0 < budget < 5 or length > 40:
            return 2**63
        near = [sum(comb(size, each) * 3**each for each in range(budget + 1)) for size in range(length)]
        steps = sum(strings * min(self._vertices / 4**size, 1) for size, strings in enumerate(near))
        return int(steps / _STEPS_AN_ANCHOR) + 64

    def from_both_ends(self, length: int, budget: int) -> tuple[int, int]:
        """Where to split the query, and the mismatches that the first part may have; or zeros if pieces cost less."""
        plan, free = self.plan(length, budget), length - len(self._before) - len(self._after)
        if self._indels or not self._computed or not 0 < budget < free <= _LONGEST_FROM_BOTH_ENDS or not plan:
            return 0, 0
        pieces = zip(plan[::3], plan[1::3], plan[2::3], strict=True)
        if sum(self._cost(stop - start, errors) for start, stop, errors in pieces) < _FEW_SEEDS:
            return 0, 0
        costs = {
            (len(self._before) + size, most): self._arcs(self._before, size, most, free, budget)
            + self._arcs(self._after, free - size, budget - 1 - most, free, budget)
            for size in range(max(free // 2 - 4, 1), min(free // 2 + 5, free))
            for most in {(budget - 1) // 2, budget // 2}
        }
        return min(costs, key=costs.__getitem__)

    def _arcs(self, pam: str, strict: int, early_most: int, free: int, budget: int) -> float:
        """About how many steps one search takes in a random graph, from the jump table's depth on."""
        strings = [float(prod(len(STANDS_FOR[code]) for code in pam))] + [0.0] * budget  # by their mismatches
        total, depth = 0.0, log(self._vertices + 1, 4) - 3
        for done in range(free):
            for cost in range(early_most if done < strict else budget, 0, -1):
                strings[cost] += 3 * strings[cost - 1]
            if len(pam) + done + 1 >= depth:
                total += sum(strings) * min(self._vertices / 4 ** (len(pam) + done + 1), 1)
        return total

    def longest_by_chance(self, mismatches: int) -> int:
        """The longest random query that is likely to match a random graph of this size."""
        length = mismatches
        while self._vertices * comb(length + 1, mismatches) * 3**mismatches >= 4 ** (length + 1):
            length += 1
        return length

    def _placed(self, length: int, budget: int) -> Iterator[int]:
        """A PAM goes with the piece beside it, and so does the larger allowance."""
        free = length - len(self._before) - len(self._after)
        pieces = self._pieces(free, budget)[:: 1 if self._before and not self._after else -1]
        slack, start = free - sum(size for size, _ in pieces), len(self._before)
        for i, (size, errors) in enumerate(pieces):
            start += slack // (len(pieces) - i) if i or (self._after and len(pieces) == 1) else 0
            slack -= slack // (len(pieces) - i) if i or (self._after and len(pieces) == 1) else 0
            low = 0 if start == len(self._before) and len(self._before) <= 12 else start
            start += size
            yield from (low, length if start == length - len(self._after) and len(self._after) <= 12 else start, errors)

    def _pieces(self, free: int, budget: int) -> list[_Piece]:
        size = min(free // (budget + 1), LONGEST_PIECE)
        if size > log(self._vertices + 1, 4) + 2:
            return [(size, 0)] * (budget + 1)
        best, least = [], float(self._vertices + 64)
        counts: Iterable[int] = range(budget + 1, budget // (_MOST_ERRORS + 1), -1)
        if budget > _MIXED:
            counts = [budget // (errors + 1) + 1 for errors in range(_MOST_ERRORS + 1)]
        for count in counts:
            errors, more = divmod(budget + 1 - count, count)
            most = LONGEST_PIECE if errors == 0 else _LONGEST_WITH_ERRORS
            for larger in range(1, _LONGEST_WITH_ERRORS + 1) if more else [0]:
                smaller = min((free - more * larger) // (count - more), most)
                cost = more * self._cost(larger, errors + 1) if more else 0
                cost += (count - more) * self._cost(smaller, errors)
                first = (larger, errors + 1) if more else (smaller, errors)
                if cost < inf and (pam := self._after or self._before):
                    cost += self._cost(*first, pam) - self._cost(*first)
                if cost < least:
                    best, least = [(larger, errors + 1)] * more + [(smaller, errors)] * (count - more), cost
        return best

    def _cost(self, size: int, errors: int, pam: str = "") -> float:
        if size <= errors:
            return inf
        strings = sum(comb(size, each) * (7 if self._indels else 3) ** each for each in range(errors + 1))
        strings *= prod(len(STANDS_FOR[code]) for code in pam)
        return float(strings * (self._lookup_cost + self._vertices / 4 ** (size + len(pam))))
