from nength_cli.paths._occurrences import Occurrences
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View

class Bed(Report):
    def __init__(self, view: View, output: Output, occurrences: Occurrences) -> None: ...
