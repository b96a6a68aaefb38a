from nength_cli.index._segments import Segments
from nength_cli.native._buffer import Buffer
from nength_cli.search._letters import Letters

class Sweeper:
    def __init__(self, segments: Segments, letters: Letters, indels: bool, ends: Buffer) -> None: ...
