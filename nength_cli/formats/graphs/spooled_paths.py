"""Keeps paths on disk, at about a byte a step, and hands them back one at a time."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nength_cli.formats.streams.spool import Bins, Spool
from nength_cli.graph.digraph import Array, as_array
from nength_cli.native._numbers import as_differences, from_differences


def spooled(spool: Spool, sides: Array) -> Callable[[], Array]:
    return partial(_load, spool, *spool.append(as_differences(sides)))


def numbers_in(bins: Bins, number: int) -> Array:
    """Those whose differences a bin holds."""
    return as_array(from_differences(bins.read(number)), np.uint32)


def _load(spool: Spool, start: int, size: int) -> Array:
    return as_array(from_differences(spool.read(start, size)), np.uint32)
