from nength_cli.align._letters import Letters
from nength_cli.index._paths import Paths

class Occurrences:
    def __init__(self, paths: Paths, letters: Letters, wanted: bytes, with_starts: bool) -> None: ...
