from nength_cli.index._segments import Segments
from nength_cli.index._states import States
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.search._occurrences import Occurrences

class Bed(Report):
    def __init__(self, states: States, segments: Segments, output: Output, occurrences: Occurrences) -> None: ...
