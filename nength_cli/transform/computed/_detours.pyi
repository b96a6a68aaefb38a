from nength_cli.graph.digraph import Array
from nength_cli.native._buffer import Buffer
from nength_cli.transform.computed._cover import Cover

class Detours:
    keys: Buffer
    spots: Buffer
    stubs: Buffer
    stop: int
    def __init__(self, cover: Cover, budget: int, first: int, stop: int, most_bytes: int) -> None: ...
    def count(self, counts_out: Array) -> None: ...
    def fill(self, ends_in: Array, packed_out: Array, bits: int) -> None: ...
