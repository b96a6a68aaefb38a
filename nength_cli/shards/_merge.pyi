from typing import Any

from nength_cli.report._output import Output

class Partial:
    def __init__(self, stream: Any, name: str, columns: Any) -> None: ...

def merge(partials: list[Partial], output: Output) -> None: ...
