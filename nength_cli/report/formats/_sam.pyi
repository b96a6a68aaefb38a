from array import array
from collections.abc import Iterable

from nength_cli.mapping._mapper import Sink
from nength_cli.paths._projection import Projector

class Sam(Sink):
    given: int
    def __init__(
        self, projector: Projector, names: bytes, name_starts: array[int], read_group: bytes, dropped: Iterable[str]
    ) -> None: ...
