from typing import Any

from nength_cli.paths._occurrences import Occurrences
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View

class Counter:
    def __init__(self, occurrences: Occurrences, columns: Any) -> None: ...

class MatrixCounts(Report):
    def __init__(self, view: View, output: Output, counter: Counter) -> None: ...
