from collections.abc import Mapping

from nength_cli.graph.digraph import Array
from nength_cli.index._segments import Segments
from nength_cli.index.layout import Description

class Cover:
    size: int
    bytes: int
    def __init__(
        self, sections: Mapping[str, memoryview], description: Description, segments: Segments, longest: int
    ) -> None: ...
    def strings_by_first_letter(self) -> list[int]: ...
    def flag_short_strings(self, flags_out: Array) -> None: ...
    def forget_strings(self) -> None: ...
