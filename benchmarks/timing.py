"""Whole-process time and peak memory."""

import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

_LONG, _LONGER = 6.0, 20.0  # seconds, past which a command is run only twice, or once


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    cpu_seconds: float


class Timer:
    def __init__(self, folder: Path, repeats: int) -> None:
        self._folder, self._repeats = folder, repeats

    def compare(self, *commands: str, repeats: int = 0) -> list[Run]:
        """The best of several runs of each. They take turns, so that a slow spell of the machine hits them all."""
        runs = [[self._once(command)] for command in commands]
        for _ in range((repeats or self._repeats) - 1):
            for command, earlier in zip(commands, runs, strict=True):
                if earlier[0].seconds < (_LONG if len(earlier) > 1 else _LONGER):
                    earlier.append(self._once(command))
        for command, each in zip(commands, runs, strict=True):
            print(f"{min(each).seconds:8.2f} s  {command}", file=sys.stderr)
        return [min(each) for each in runs]

    def _once(self, command: str) -> Run:
        """GNU time reads the peak, because a child of this process would start with this process's."""
        started = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%U %S %M", *shlex.split(command)],
            cwd=self._folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        seconds = time.perf_counter() - started
        if done.returncode:
            raise SystemExit(f"{command} failed:\n{done.stderr.decode()[-2000:]}")
        user, system, peak = done.stderr.split()[-3:]
        return Run(seconds, 1024 * int(peak), float(user) + float(system))
