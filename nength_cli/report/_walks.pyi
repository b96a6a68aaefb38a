from nength_cli.report._depth import Depth
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View
from nength_cli.search._tracer import Tracer

class Touched(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer) -> None: ...

class Covering(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer, depth: Depth) -> None: ...

class Gaf(Report):
    def __init__(self, view: View, output: Output, tracer: Tracer, all_walks: bool, letters: str) -> None: ...
