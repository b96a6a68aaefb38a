"""The comment lines that make a GFA file a shard. They are its first lines and its last.

#nength-shard     SPLIT  NUMBER  COUNT  ALPHABET
#nength-records   0:12 40:3 ...      runs of its records' places in the whole file, as start:count
"""

from collections.abc import Iterator, Sequence

from nength_cli.formats.streams.inputs import open_input

HEADER = b"#nength-shard\t"
_RECORDS = b"#nength-records\t"
_RUNS_A_LINE = 10_000


def is_mark(line: bytes) -> bool:
    return line.startswith((HEADER, _RECORDS))


def header_line(split: str, number: int, count: int, alphabet: str) -> bytes:
    return HEADER + f"{split}\t{number}\t{count}\t{alphabet}\n".encode()


def split_of(path: str) -> str | None:
    with open_input(path, text=False) as source:
        first_line = source.start[:256]
    return first_line.split(b"\t")[1].decode("latin-1") if first_line.startswith(HEADER) else None


def record_lines(starts: Sequence[int], counts: Sequence[int]) -> Iterator[bytes]:
    for at in range(0, len(starts), _RUNS_A_LINE):
        runs = zip(starts[at : at + _RUNS_A_LINE], counts[at : at + _RUNS_A_LINE], strict=True)
        yield _RECORDS + b" ".join(b"%d:%d" % run for run in runs) + b"\n"
