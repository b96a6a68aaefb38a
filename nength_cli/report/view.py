"""What every report needs of an index."""

from typing import TYPE_CHECKING, NamedTuple

from nength_cli.index._segments import Segments
from nength_cli.index._states import States

if TYPE_CHECKING:
    from nength_cli.search._minima import Minima


class View(NamedTuple):
    states: States
    segments: Segments
    minima: "Minima | None"  # with edits
