from nength_cli.align._letters import Letters
from nength_cli.index._computed import ComputedRows
from nength_cli.search._matcher import Matcher
from nength_cli.search.tolerance import Tolerance

class Backtracker(Matcher):
    def __init__(self, rows: ComputedRows, letters: Letters, tolerance: Tolerance | None) -> None: ...
