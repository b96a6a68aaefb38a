from nength_cli.graph.digraph import Array
from nength_cli.graph.texts import Texts
from nength_cli.native._buffer import Buffer

class Depth:
    def __init__(self, link_starts: Array | None, links: Array | None) -> None: ...

def depth_rows(
    names: Texts, lengths_in: Array, links_in: Array | None, sums_in: Array, whole: float, first: int, stop: int
) -> tuple[Buffer, Buffer]: ...
