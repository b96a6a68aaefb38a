from nength_cli.align._letters import Letters
from nength_cli.index._computed import ComputedRows

class Extender:
    def __init__(self, rows: ComputedRows, letters: Letters, budget: int) -> None: ...
