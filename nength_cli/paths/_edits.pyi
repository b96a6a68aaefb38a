from nength_cli.align._letters import Letters
from nength_cli.index._paths import Paths
from nength_cli.paths._occurrences import Occurrences
from nength_cli.search._minima import Minima

class PathEdits(Occurrences):
    def __init__(self, paths: Paths, letters: Letters, wanted: bytes, minima: Minima | None) -> None: ...
