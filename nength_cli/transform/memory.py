"""The ledger of a build with computed rows. Each step says what it will hold before it takes it."""

from nength_cli.errors import NengthError

_INTERPRETER_BYTES = 60 << 20


class Memory:
    def __init__(self, limit: int | None, whose: str = "--max-memory") -> None:
        self._limit, self._whose = limit, whose
        self._held = {"interpreter": _INTERPRETER_BYTES}

    @property
    def spare(self) -> int:
        return (1 << 60 if self._limit is None else self._limit) - sum(self._held.values())

    def hold(self, **parts: int) -> None:
        """Each replaces what was held under its name."""
        self._held |= parts
        self.require(sum(self._held.values()) - _INTERPRETER_BYTES)

    def require(self, size: int) -> None:
        """Refuses if this much could not be held, even on its own."""
        if self._limit is not None and _INTERPRETER_BYTES + size > self._limit:
            raise NengthError(
                f"this graph needs about {-(-(_INTERPRETER_BYTES + size) >> 20)}M, more than {self._whose} "
                f"({self._limit >> 20}M); give it more, or divide the graph with `nength split`"
            )
