from nength_cli.report._depth import Depth
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View
from nength_cli.search._aligner import Aligner

class Aligned(Report):
    def __init__(
        self, view: View, output: Output, aligner: Aligner, touching: bool, depth: Depth | None, letters: str
    ) -> None: ...
