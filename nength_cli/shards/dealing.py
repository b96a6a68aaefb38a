"""The second pass of `split`: each record into the file of its shard."""

import numpy as np

from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gfa import records as gfa
from nength_cli.formats.graphs.gfa import shard_marks
from nength_cli.formats.streams.codecs import zstd_frame
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.digraph import Array, as_array, run_starts
from nength_cli.shards._components import Dealer
from nength_cli.shards.components import Components

_BUFFERED = 1 << 22
_SKIP, _EVERY, _TIDY = -1, -2, -3  # a line that must be tidied for shard s has _TIDY - s


def deal(source: Input, components: Components, shard_of: list[int], paths: list[str], headers: list[bytes]) -> None:
    """Every shard gets the H lines. A record that names no segment goes to the first."""
    shards = np.array([*shard_of, _EVERY, 0], np.int32)[components.of_records]
    skipped, untidy = (as_array(lines, np.int64) for lines in (components.skipped_lines, components.untidy_lines))
    owners = np.insert(shards, skipped - np.arange(len(skipped)), _SKIP)
    owners[untidy] = np.where(owners[untidy] < 0, owners[untidy], _TIDY - owners[untidy])
    dealer, held = Dealer(owners, len(paths)), 0
    for shard, header in enumerate(headers):
        dealer.add(shard, header)
    for block, stop in source.blocks():
        start = 0
        while (start := dealer.deal(block, start, stop)) < stop and dealer.line < len(owners):
            end, owner = block.index(b"\n", start), int(owners[dealer.line])
            if owner != _SKIP:
                line = gfa.record(bytes(block[start:end]))[0] + b"\n"
                for shard in range(len(paths)) if owner == _EVERY else [_TIDY - owner]:
                    dealer.add(shard, line)
            start, dealer.line = end + 1, dealer.line + 1
        if start < stop:
            dealer.line += 1
            break
        held += stop
        if held > _BUFFERED:
            held = 0
            _flush(dealer, paths)
    if dealer.line != len(owners):
        raise NengthError(f"{source.name} changed while it was being split")
    _add_record_lines(dealer, shards, len(paths))
    _flush(dealer, paths)


def _add_record_lines(dealer: Dealer, shards: Array, count: int) -> None:
    starts = np.flatnonzero(run_starts(shards))
    stops, owners = np.append(starts[1:], len(shards)), shards[starts]
    order = np.argsort(owners, kind="stable")
    shared, *own = np.split(order, np.searchsorted(owners[order], np.arange(count)))
    for shard, runs in enumerate(own):
        runs = np.sort(np.concatenate([shared, runs]))
        first = np.append(True, starts[runs[1:]] != stops[runs[:-1]])
        lows, highs = starts[runs[first]], stops[runs[np.roll(first, -1)]]
        dealer.add(shard, b"".join(shard_marks.record_lines(lows.tolist(), (highs - lows).tolist())))


def _flush(dealer: Dealer, paths: list[str]) -> None:
    """A file is opened only to append, since there may be more shards than a process may have open."""
    for shard, path in enumerate(paths):
        if len(lines := dealer.take(shard)):
            with open(path, "ab") as file:
                file.write(zstd_frame(lines) if path.endswith(".zst") else memoryview(lines))
