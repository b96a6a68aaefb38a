from typing import Any

from nength_cli.graph.sequence_graph import SequenceGraph
from nength_cli.graph.texts import Texts

class Records:
    record: int
    def __init__(self, graph: SequenceGraph) -> None: ...
    def segments_and_links(self) -> bytes: ...

def steps_text(names_in: Texts, sides_in: Any, as_walk: bool) -> bytes: ...
