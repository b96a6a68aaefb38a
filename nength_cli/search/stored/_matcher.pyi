from nength_cli.align._letters import Letters
from nength_cli.index._rows import Rows
from nength_cli.index._states import States
from nength_cli.search._matcher import Matcher
from nength_cli.search.tolerance import Tolerance

class StoredMatcher(Matcher):
    def __init__(self, rows: Rows, states: States, letters: Letters, tolerance: Tolerance | None) -> None: ...
