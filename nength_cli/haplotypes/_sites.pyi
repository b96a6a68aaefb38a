from nength_cli.align._letters import Letters
from nength_cli.paths._occurrences import Occurrences
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View

class Sites(Report):
    found: dict[int, bytes]
    def __init__(self, view: View, output: Output, occurrences: Occurrences) -> None: ...

class WalkSites(Report):
    found: list[tuple[tuple[tuple[int, int, int], ...], int]]
    def __init__(self, view: View, output: Output, letters: Letters) -> None: ...
