from collections.abc import Callable

from nength_cli.report._tally import Tally
from nength_cli.report.options import OutputShape

class Output:
    sink: Callable[[memoryview], object]
    measures: bool
    tally: Tally | None
    reads: int
    matched: int
    hits: int
    cut: int
    carried: int
    rows: int
    longest_read: int
    def __init__(self, shape: OutputShape, partial: bool, tally: Tally | None) -> None: ...
    def finish_batch(self) -> None: ...
    def end_partial(self, with_gaps: bool) -> None: ...
    def matched_lengths(self) -> list[tuple[int, int]]: ...
