from nength_cli.align._wavefront import Wavefront
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.formats._coverage import Depth
from nength_cli.report.view import View

class Aligned(Report):
    def __init__(
        self, view: View, output: Output, aligner: Wavefront, touching: bool, depth: Depth | None, letters: str
    ) -> None: ...
