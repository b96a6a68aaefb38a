from collections.abc import Sequence

from nength_cli.formats.reads._tidy import Tidier
from nength_cli.index.layout import Description

class Letters:
    tidier: Tidier
    def __init__(
        self, description: Description, iupac: bool, pams5: Sequence[str], pams: Sequence[str], exact_end: int
    ) -> None: ...
