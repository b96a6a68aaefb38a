"""Regions as samtools takes them: NAME, NAME:START, NAME:START-END or NAME:-END, with {NAME} if it has a colon."""

import os
import re
from collections.abc import Container
from fractions import Fraction
from typing import NamedTuple

from nength_cli.errors import NengthError, UsageError, warn

_NUMBER = r"\d[\d,]*(?:\.\d*)?(?:[eE]\+?\d{1,2}|[kKmMgG])?"
_RANGE = rf":\s*({_NUMBER})?\s*(?:-\s*({_NUMBER})?)?\s*"


class Region(NamedTuple):
    text: str
    name: bytes
    start: int | None = None  # counted from 1, with both ends included
    end: int | None = None

    def within(self, length: int) -> tuple[int, int]:
        """Counted from 0 and half-open."""
        if self.start is None and self.end is None:
            return 0, length
        start, end = 1 if self.start is None else self.start, length if self.end is None else self.end
        if start > length:
            raise NengthError(f"region {self.text} starts past the end of its sequence, which has {length:,} letters")
        if not 1 <= start <= end:
            raise UsageError(f"region {self.text}: START counts from 1, and END is no less than START")
        if end > length:
            warn(f"region {self.text} is cut at the end of its sequence, which has {length:,} letters")
        return start - 1, min(end, length)


def parse_region(text: str, names: Container[bytes]) -> Region | None:
    """None if it has none of these names."""
    if os.fsencode(text) in names:
        return Region(text, os.fsencode(text))
    for pattern in rf"\{{(.*)\}}(?:{_RANGE})?", f"(.*){_RANGE}":
        if (parts := re.fullmatch(pattern, text)) and os.fsencode(parts[1]) in names:
            return Region(text, os.fsencode(parts[1]), _number(parts[2]), _number(parts[3]))
    return None


def _number(text: str | None) -> int | None:
    if text is None:
        return None
    unit = "kmg".find(text[-1].lower()) + 1
    return int(Fraction(text[: -1 if unit else None].replace(",", "")) * 1000**unit)
