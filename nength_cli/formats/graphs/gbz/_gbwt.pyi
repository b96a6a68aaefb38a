from collections.abc import Callable
from typing import Any

from nength_cli.graph.digraph import Array
from nength_cli.native._buffer import Buffer

class Gbwt:
    visits: Buffer
    steps: Buffer
    def __init__(self, data: Any, starts: Array, offset: int) -> None: ...
    def check(self, paths: int, size: int, let_go: Callable[[], object]) -> bool: ...
