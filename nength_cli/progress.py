"""How long work shows itself: a bar on a terminal once it has lasted a second, or plain lines for a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_BAR_DELAY = 1.0
_LINE_GAP = 10.0  # seconds
_style: str | None = None


def show_progress(quiet: bool, as_lines: bool) -> None:
    global _style
    _style = (
        None if sys.stderr is None else "lines" if as_lines else "bar" if sys.stderr.isatty() and not quiet else None
    )


@contextmanager
def progress(phase: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    started, done = time.monotonic(), 0
    due = started + (_LINE_GAP if _style == "lines" else _BAR_DELAY)
    bar: Any = None

    def advance(count: int) -> None:
        nonlocal bar, done, due
        done += count
        if bar is not None:
            bar.update(count)
        elif _style and (now := time.monotonic()) > due:
            if _style == "lines":
                due = now + _LINE_GAP
                print(f"{phase}: {_so_far(done, total, unit, now - started)}", file=sys.stderr, flush=True)
            else:
                from tqdm import tqdm

                bar = tqdm(desc=phase, initial=done, total=total, unit=f" {unit}", unit_scale=True, leave=False)

    try:
        yield advance
        if _style == "lines":
            print(f"{phase}: done in {_clock(time.monotonic() - started)}", file=sys.stderr, flush=True)
    finally:
        if bar is not None:
            bar.close()


def advancing(phase: str, unit: str, total: int, chunk: int) -> Iterator[int]:
    """The start of each chunk of some work."""
    with progress(phase, unit, total) as advance:
        for first in range(0, total, chunk):
            yield first
            advance(min(chunk, total - first))


def _so_far(done: int, total: int | None, unit: str, seconds: float) -> str:
    if not (total and 0 < done <= total):
        return f"{done:,} {unit} in {_clock(seconds)}"
    return f"{100 * done // total}% of {total:,} {unit}, {_clock(seconds * (total - done) / done)} left"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
