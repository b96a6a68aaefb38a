from nength_cli.index._computed import ComputedRows
from nength_cli.search._letters import Letters

class Follower:
    def __init__(self, rows: ComputedRows, letters: Letters, budget: int) -> None: ...
