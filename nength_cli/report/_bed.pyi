from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View
from nength_cli.search._occurrences import Occurrences

class Bed(Report):
    def __init__(self, view: View, output: Output, occurrences: Occurrences) -> None: ...
