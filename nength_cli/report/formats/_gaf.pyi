from nength_cli.align._traceback import Traceback
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.formats._coverage import Depth
from nength_cli.report.view import View

class Touched(Report):
    def __init__(self, view: View, output: Output, traceback: Traceback) -> None: ...

class Covering(Report):
    def __init__(self, view: View, output: Output, traceback: Traceback, depth: Depth) -> None: ...

class Gaf(Report):
    def __init__(self, view: View, output: Output, traceback: Traceback, all_walks: bool, letters: str) -> None: ...
