from nength_cli.index._rows import Rows
from nength_cli.index._segments import Segments
from nength_cli.index._states import States

class Minima:
    def __init__(self, segments: Segments, rows: Rows | None, states: States) -> None: ...
