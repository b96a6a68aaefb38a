from collections.abc import Sequence

from nength_cli.align._letters import Letters
from nength_cli.formats.reads._reads import Batch
from nength_cli.mapping._choosing import Choosing
from nength_cli.native._buffer import Buffer
from nength_cli.search._matcher import Matcher

class Sink:
    text: Buffer
    mapped: int
    sure: int
    proper: int
    def clear(self) -> None: ...

class Mapper:
    letters: Letters
    reads: int
    def __init__(
        self,
        choosing: Choosing,
        complete: Matcher,
        sink: Sink,
        scorings: Sequence[dict[str, int]],
        long_from: int,
        always_thorough: bool,
    ) -> None: ...
    def map(self, batch: Batch, mates: Batch | None, paired: bool, fragments: dict[str, float]) -> None: ...
    def fragment_sizes(self, batch: Batch, mates: Batch | None, fragments: dict[str, float]) -> list[int]: ...
