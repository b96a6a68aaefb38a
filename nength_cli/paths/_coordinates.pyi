from typing import Any

from nength_cli.index._paths import Paths

class Coordinates:
    def __init__(self, paths: Paths, chosen: bytes, memory: Any) -> None: ...
