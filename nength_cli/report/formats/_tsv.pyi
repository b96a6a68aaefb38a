from nength_cli.report._output import Output
from nength_cli.report._reference import Reference
from nength_cli.report._report import Report
from nength_cli.report._sites import Sites
from nength_cli.report.formats._matrix import Counter
from nength_cli.report.view import View

class Table(Report):
    def __init__(
        self,
        view: View,
        output: Output,
        reference: Reference | None,
        counter: Counter | None,
        error_column: bytes,
        sites: Sites | None,
    ) -> None: ...
