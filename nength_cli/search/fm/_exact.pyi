from nength_cli.align._letters import Letters
from nength_cli.index._computed import ComputedRows
from nength_cli.search.fm._backtracking import Backtracker

class ComputedMatcher(Backtracker):
    def __init__(self, rows: ComputedRows, letters: Letters) -> None: ...
