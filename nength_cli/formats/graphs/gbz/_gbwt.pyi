from typing import Any

from nength_cli.native._buffer import Buffer

PATHS_AT_ONCE: int

class Gbwt:
    visits: Buffer
    steps: Buffer
    def __init__(self, data: Any, starts: Any, offset: int) -> None: ...
    def check(self, paths: int, size: int) -> bool: ...
    def follow(
        self, first: int, count: int, sides_in: Any, starts_in: Any, most: int
    ) -> list[tuple[Buffer, int]] | None: ...
