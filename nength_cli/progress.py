"""How long work shows itself: a bar on a terminal once it has lasted a second, or plain lines for a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

_BAR_DELAY = 1.0
_LINE_GAP = 10.0  # seconds
_style: str | None = None


def show_progress(quiet: bool, as_lines: bool) -> None:
    global _style
    _style = (
        None if sys.stderr is None else "lines" if as_lines else "bar" if sys.stderr.isatty() and not quiet else None
    )


class _Phase(NamedTuple):
    name: str
    unit: str
    total: int | None
    started: float
    done: Callable[[], int]


_phases: list[_Phase] = []  # those that are under way, for the lines


@contextmanager
def watching(phase: str, unit: str, done: Callable[[], int], total: int | None = None) -> Iterator[None]:
    """For a log. A thread writes the lines, so that they come on time however slowly the work moves."""
    if _style != "lines":
        yield
        return
    own, ended = _Phase(phase, unit, total, time.monotonic(), done), threading.Event()
    _phases.append(own)
    threading.Thread(target=_write_lines, args=[own, ended], daemon=True).start()
    try:
        yield
        print(f"{phase}: done in {_clock(time.monotonic() - own.started)}", file=sys.stderr, flush=True)
    finally:
        ended.set()
        _phases.remove(own)


def _write_lines(own: _Phase, ended: threading.Event) -> None:
    while not ended.wait(_LINE_GAP):
        if (phases := list(_phases))[:1] == [own]:
            now = time.monotonic()
            parts = (
                f"{each.name}: {_so_far(each.done(), each.total, each.unit, now - each.started)}" for each in phases
            )
            print("; ".join(parts), file=sys.stderr, flush=True)


@contextmanager
def progress(phase: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    due, done = time.monotonic() + _BAR_DELAY, 0
    bar: Any = None

    def advance(count: int) -> None:
        nonlocal bar, done
        done += count
        if bar is not None:
            bar.update(count)
        elif _style == "bar" and time.monotonic() > due:
            from tqdm import tqdm

            bar = tqdm(desc=phase, initial=done, total=total, unit=f" {unit}", unit_scale=True, leave=False)

    try:
        with watching(phase, unit, lambda: done, total):
            yield advance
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
    if done == total:
        return f"all {total:,} {unit}"
    return f"{100 * done // total}% of {total:,} {unit}, {_clock(seconds * (total - done) / done)} left"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
