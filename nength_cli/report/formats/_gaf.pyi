from nength_cli.align._traceback import Tracer
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.formats._coverage import Depth
from nength_cli.report.view import View

class Touched(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer) -> None: ...

class Covering(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer, depth: Depth) -> None: ...

class Gaf(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer, all_walks: bool, letters: str) -> None: ...
