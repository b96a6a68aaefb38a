from nength_cli.index._segments import Segments
from nength_cli.search._letters import Letters

class Tracer:
    def __init__(self, segments: Segments, letters: Letters, touching: bool) -> None: ...
