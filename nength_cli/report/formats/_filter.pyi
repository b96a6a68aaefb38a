from nength_cli.formats.reads._reads import Batch
from nength_cli.native._buffer import Buffer
from nength_cli.report._output import Output
from nength_cli.search._receiver import Receiver

class Filter(Receiver):
    marks: Buffer
    seen: int
    kept: int
    def __init__(self, kmer: int, fraction: float | None, output: Output) -> None: ...
    def begin(self, batch: Batch, mates: bool) -> None: ...
    def end(self, batch: Batch) -> None: ...
    def select(
        self, batch: Batch, mates: Batch | None, both: bool, invert: bool, together: bool, alternate: bool
    ) -> tuple[Buffer, Buffer]: ...
