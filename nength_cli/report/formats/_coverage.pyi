from nength_cli.align._letters import Letters
from nength_cli.graph.digraph import Array
from nength_cli.graph.texts import Texts
from nength_cli.native._buffer import Buffer
from nength_cli.report._output import Output
from nength_cli.report._walks import WalkReport
from nength_cli.report.view import View

class Covering(WalkReport):
    def __init__(
        self, view: View, output: Output, letters: Letters, link_starts: Array | None, links: Array | None
    ) -> None: ...

def depth_rows(
    names: Texts, lengths_in: Array, links_in: Array | None, sums_in: Array, whole: float, first: int, stop: int
) -> tuple[Buffer, Buffer]: ...
