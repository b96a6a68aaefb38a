from nength_cli.graph.digraph import Array
from nength_cli.native._buffer import Buffer

class TextWriter:
    others: Buffer
    other_count: int
    def __init__(self, text: Array, starts: Array) -> None: ...
    def blocks(self, first: int, stop: int) -> Buffer: ...
