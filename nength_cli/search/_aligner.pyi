from nength_cli.index._segments import Segments
from nength_cli.search._letters import Letters

class Aligner:
    def __init__(self, segments: Segments, letters: Letters, indels: bool) -> None: ...
