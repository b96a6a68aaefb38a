"""Keeps paths on disk, at about a byte a step, and hands them back one at a time."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from nength_cli.formats.streams.spool import Spool
from nength_cli.graph.digraph import Array, as_array
from nength_cli.native._numbers import as_differences, from_differences


def spooled(spool: Spool, sides: Array) -> Callable[[], Array]:
    return spooled_differences(spool, as_differences(sides))


def spooled_differences(spool: Spool, differences: Any) -> Callable[[], Array]:
    return partial(_load, spool, *spool.append(differences))


def _load(spool: Spool, start: int, size: int) -> Array:
    return as_array(from_differences(spool.read(start, size)), np.uint32)
