from nength_cli.index._rows import Rows
from nength_cli.index._states import States
from nength_cli.search._matcher import Matcher
from nength_cli.search.tolerance import Tolerance

class RowEdits(Matcher):
    def __init__(self, tolerance: Tolerance, exact: Matcher, rows: Rows, states: States) -> None: ...
