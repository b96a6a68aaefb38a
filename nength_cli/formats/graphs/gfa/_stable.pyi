from typing import Any

from nength_cli.formats.graphs._table import Names
from nength_cli.native._buffer import Buffer

def stable_pieces(names: Names, notes: Any, segment: int) -> Buffer: ...
