from collections.abc import Callable

class Output:
    measures: bool
    sink: Callable[[memoryview], object]
    reads: int
    matched: int
    hits: int
    cut: int
    def __init__(
        self, counts: bool, json: bool, spans: bool, sparse: bool, most_rows: int | None, partial: bool
    ) -> None: ...
    def finish_batch(self) -> None: ...
    def end_partial(self) -> None: ...
    def matched_lengths(self) -> list[tuple[int, int]]: ...
