"""Progress bars: on a terminal only, and only once the work has lasted a second."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY = 1.0
_wanted = False


def show_progress(wanted: bool) -> None:
    global _wanted
    _wanted = wanted and sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress(phase: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    started, done = time.monotonic(), 0
    bar: Any = None

    def advance(count: int) -> None:
        nonlocal bar, done
        done += count
        if bar is not None:
            bar.update(count)
        elif _wanted and time.monotonic() - started > _DELAY:
            from tqdm import tqdm

            bar = tqdm(desc=phase, initial=done, total=total, unit=f" {unit}", unit_scale=True, leave=False)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
