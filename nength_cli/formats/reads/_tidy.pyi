from collections.abc import Sequence

class Tidier:
    doubts: dict[str, tuple[int, bytes, bytes]]
    def __init__(self, alphabet: str, letters: str, pams5: Sequence[str], pams: Sequence[str], iupac: bool) -> None: ...
