from nength_cli.align._letters import Letters
from nength_cli.index._segments import Segments
from nength_cli.native._buffer import Buffer

class Banded:
    def __init__(self, segments: Segments, letters: Letters, indels: bool, ends: Buffer) -> None: ...
