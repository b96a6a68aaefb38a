from nength_cli.index._paths import Paths
from nength_cli.search._letters import Letters

class Occurrences:
    def __init__(self, paths: Paths, letters: Letters, wanted: bytes, with_starts: bool) -> None: ...
