"""What is left to htslib, through pysam: reading CRAM, and turning one of SAM, BAM and CRAM into another."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any

import pysam

from nength_cli.errors import NengthError
from nength_cli.formats.streams.inputs import Input

_MODES: dict[str, Any] = {"sam": "w", "bam": "wb", "cram": "wc"}
_RECORDS_AT_ONCE = 512
# The end marker of CRAM 3 and 2.1. Early Java writers set the high bits of its ninth byte, which htslib ignores too.
_CRAM_END = re.compile(rb"(?s)[\x0f\x0b]\0\0\0\xff{4}.\xe0EOF")


@contextmanager
def offline() -> Iterator[None]:
    """Around any use of pysam. With REF_PATH set, htslib never asks a server of its own choice for a reference."""
    os.environ.setdefault("REF_PATH", os.devnull)
    verbosity = pysam.set_verbosity(0)
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)


@contextmanager
def _opened(source: Input) -> Iterator[tuple[Any, Iterator[Any]]]:
    """The file and its records. A thread feeds htslib through a pipe, so that any source will do."""
    reading, writing = os.pipe()
    faults: list[Exception] = []
    feeder = threading.Thread(target=_feed, args=[source, writing, faults], daemon=True)
    feeder.start()

    def fault(error: Exception, place: str) -> Exception:
        if faults:
            return faults[0]
        if source.start.startswith(b"CRAM"):
            return NengthError(
                f"{source.name} cannot be decoded: it is damaged, or its reference is missing. htslib looks for that "
                "in REF_PATH and REF_CACHE, and at the header's UR; `samtools view -T REFERENCE -u` can pipe it in"
            )
        return NengthError(f"htslib cannot read {place} of {source.name} ({error})")

    def records() -> Iterator[Any]:
        count = 0
        try:
            for count, record in enumerate(file.fetch(until_eof=True), 1):  # noqa: B007
                yield record
        except (OSError, ValueError) as error:
            raise fault(error, f"record {count + 1}") from error
        feeder.join()
        if faults:
            raise faults[0]

    with offline(), open(reading, "rb", 0) as pipe:
        try:
            file = pysam.AlignmentFile(pipe, check_sq=False)
        except (OSError, ValueError) as error:
            raise fault(error, "the header") from error
        try:
            yield file, records()
        finally:
            with suppress(OSError):
                file.close()


def _feed(source: Input, descriptor: int, faults: list[Exception]) -> None:
    """htslib does not look for a CRAM's end marker in a pipe."""
    tail = b""
    with suppress(BrokenPipeError), open(descriptor, "wb") as pipe:
        try:
            while block := source.stream.read(1 << 16):
                pipe.write(block)
                tail = (tail + block[-64:])[-64:]
            if source.start.startswith(b"CRAM") and not _CRAM_END.search(tail):
                raise NengthError(f"{source.name} is truncated (it has no CRAM end marker); copy it again")
        except NengthError as error:
            faults.append(error)


@contextmanager
def as_sam(source: Input) -> Iterator[Iterator[bytes]]:
    with _opened(source) as (file, records):
        lines = (f"{record.to_string()}\n" for record in records)
        yield map(str.encode, chain([str(file.header)], iter(lambda: "".join(islice(lines, _RECORDS_AT_ONCE)), "")))


def convert(source: Input, path: str, kind: str, shown_as: str, reference: str | None = None) -> None:
    with _opened(source) as (file, records):
        try:
            with pysam.AlignmentFile(path, _MODES[kind], template=file, reference_filename=reference) as out:
                for record in records:
                    out.write(record)
        except OSError as error:
            raise NengthError(f"cannot write {shown_as} as {kind.upper()}: {error}") from error
