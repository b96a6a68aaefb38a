from nength_cli.align._letters import Letters
from nength_cli.index._segments import Segments
from nength_cli.report._output import Output
from nength_cli.report._walks import WalkReport
from nength_cli.report.view import View

class GafColumns:
    def __init__(self, letters: Letters, alphabet: str, upper_case: bool) -> None: ...
    def of_steps(self, segments: Segments, steps: list[tuple[int, int, int]], runs: bytes, at: int) -> bytes: ...

class Gaf(WalkReport):
    def __init__(self, view: View, output: Output, columns: GafColumns, all_walks: bool) -> None: ...
