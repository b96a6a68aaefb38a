from nength_cli.graph.digraph import Array
from nength_cli.native._buffer import Buffer
from nength_cli.transform._table import StateTable

class Locators:
    pointers: Buffer
    work: int
    def __init__(
        self, source: StateTable, order: Array, table: StateTable, sentinel_labels: Array, sentinels: int
    ) -> None: ...
    def expand(self, until_work: int) -> bool: ...
