"""Reads the marks of a shard, and checks them against its records."""

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gfa.shard_marks import HEADER, is_mark
from nength_cli.graph.digraph import ranges
from nength_cli.graph.sequence_graph import Shard


class ShardMarks:
    def __init__(self, source: str) -> None:
        self._source = source
        self._headers: list[bytes] = []
        self._runs: list[bytes] = []

    def take(self, line: bytes) -> bool:
        if not is_mark(line):
            return False
        (self._headers if line.startswith(HEADER) else self._runs).append(line.partition(b"\t")[2])
        return True

    def shard(self, kept: int, dropped: list[int]) -> Shard | None:
        if not self._headers:
            return None
        try:
            (header,) = self._headers
            split, number, count, alphabet = header.decode().split("\t")
            runs = np.array(b" ".join(self._runs).replace(b":", b" ").split(), np.int64).reshape(-1, 2)
            sound = 0 <= int(number) < int(count) < 2**32 and alphabet in ("dna", "protein") and runs.min() >= 0
            if sound and split and sum(runs[:, 1].tolist()) == kept + len(dropped):
                records = np.delete(ranges(runs[:, 0], runs[:, 1]), dropped)
                return Shard(split, int(number), int(count), alphabet, records)
        except (ValueError, OverflowError):
            pass
        raise NengthError(
            f"{self._source} is a shard that has been cut short or edited; run `nength split` again, "
            "or remove its #nength lines to index it on its own"
        )
