from collections.abc import Mapping

from nength_cli.index._names import Names
from nength_cli.index._segments import Segments
from nength_cli.index.layout import Description
from nength_cli.native._buffer import Buffer

class Paths:
    count: int
    names: Names
    def __init__(self, sections: Mapping[str, memoryview], description: Description, segments: Segments) -> None: ...
    def sides(self, path: int) -> Buffer: ...
    def check(self) -> None: ...
