from nength_cli.formats.reads._reads import Batch
from nength_cli.native._buffer import Buffer
from nength_cli.search._receiver import Receiver

class Sieve(Receiver):
    seen: int
    kept: int
    def begin(self, batch: Batch) -> None: ...
    def turn_to_mates(self) -> None: ...
    def select(
        self, batch: Batch, mates: Batch | None, both: bool, invert: bool, interleave: bool
    ) -> tuple[Buffer, Buffer]: ...
