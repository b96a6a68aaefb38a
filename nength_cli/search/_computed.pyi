from nength_cli.index._computed import ComputedRows
from nength_cli.search._letters import Letters
from nength_cli.search._spreader import Spreader

class ComputedMatcher(Spreader):
    def __init__(self, rows: ComputedRows, letters: Letters) -> None: ...
