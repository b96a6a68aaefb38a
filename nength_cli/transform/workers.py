"""The threads of a build. A job is a kernel that lets go of the GIL, and results come back in order."""

import copy
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from nength_cli.errors import NengthError

_Result = TypeVar("_Result")


class Workers:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads)

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def within(self, memory: int, each: int) -> "Workers":
        """The same, but with no more jobs at once than the memory has room for."""
        fewer = copy.copy(self)
        fewer.threads = max(1, min(self.threads, memory // each))
        return fewer

    def in_order(self, jobs: Iterable[Callable[[], _Result]]) -> Iterator[_Result]:
        """At most two results for each thread are held at once."""
        if self.threads == 1:
            yield from (job() for job in jobs)
            return
        waiting: deque[Future[_Result]] = deque()
        for job in jobs:
            try:
                waiting.append(self._pool.submit(job))
            except RuntimeError as error:
                raise NengthError(f"cannot start {self.threads} threads; lower --threads") from error
            if len(waiting) == 2 * self.threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()

    def run(self, jobs: Iterable[Callable[[], Any]]) -> None:
        deque(self.in_order(jobs), maxlen=0)
