from nength_cli.formats.reads._reads import Batch
from nength_cli.report._output import Output
from nength_cli.report.view import View
from nength_cli.search._receiver import Receiver

class Floors:
    def begin(self, batch: Batch) -> None: ...

class Report(Receiver):
    def __init__(self, view: View, output: Output) -> None: ...
    def share(self, floors: Floors, may_leave_out: bool) -> None: ...
