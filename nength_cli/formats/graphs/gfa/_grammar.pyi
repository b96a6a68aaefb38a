from typing import Any

from nength_cli.native._buffer import Buffer

def expand_rules(
    sides_in: Any, places: Any, starts: Any, steps: Any, sizes: Any, most: int
) -> tuple[Buffer | None, int]: ...
