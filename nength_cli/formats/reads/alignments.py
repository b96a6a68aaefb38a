"""SAM, BAM and CRAM, through pysam. Each primary record is a read, on the strand that it was sequenced on."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pysam

from nength_cli.errors import NengthError, shown
from nength_cli.formats.streams.inputs import Input, as_text
from nength_cli.formats.streams.signatures import alignment_kind

NOT_PRIMARY = 0x900
_READS_AT_ONCE = 512
_CRAM_END = bytes.fromhex("0f000000ffffffff0fe0454f46"), bytes.fromhex("0b000000ffffffff0fe0454f46")  # 3.x and 2.1


@contextmanager
def open_alignments(source: Input) -> Iterator[tuple[Any, Iterator[Any]]]:
    """The file and its records. A thread feeds htslib through a pipe, so that any source will do."""
    kind = alignment_kind(source.start)
    reading, writing = os.pipe()
    faults: list[Exception] = []
    feeder = threading.Thread(target=_feed, args=[as_text(source) if kind == "sam" else source, writing, faults])
    feeder.daemon = True
    feeder.start()

    def fault(error: Exception) -> Exception:
        if faults:
            return faults[0]
        if kind == "cram":
            return NengthError(
                f"{source.name} cannot be decoded: it is damaged, or its reference is missing. htslib looks for that "
                "at the header's UR, and in REF_PATH and REF_CACHE; `samtools view -T REFERENCE -u` can pipe it in"
            )
        return NengthError(f"{source.name} is a truncated or damaged {str(kind).upper()} file ({error})")

    def records() -> Iterator[Any]:
        try:
            yield from file.fetch(until_eof=True)
        except (OSError, ValueError) as error:
            raise fault(error) from error
        feeder.join()
        if faults:
            raise faults[0]

    os.environ.setdefault("REF_PATH", os.devnull)  # or else older versions of htslib ask a server for the reference
    verbosity = pysam.set_verbosity(0)
    try:
        with open(reading, "rb", 0) as pipe:
            try:
                file = pysam.AlignmentFile(pipe, check_sq=False)
            except (OSError, ValueError) as error:
                raise fault(error) from error
            try:
                yield file, records()
            finally:
                with suppress(OSError):
                    file.close()
    finally:
        pysam.set_verbosity(verbosity)


def _feed(source: Input, descriptor: int, faults: list[Exception]) -> None:
    """htslib does not look for a CRAM's end marker in a pipe."""
    tail = b""
    with suppress(BrokenPipeError), open(descriptor, "wb") as pipe:
        try:
            while block := source.stream.read(1 << 16):
                pipe.write(block)
                tail = (tail + block[-64:])[-64:]
            if source.start.startswith(b"CRAM") and not any(mark in tail for mark in _CRAM_END):
                raise NengthError(f"{source.name} is truncated (it has no CRAM end marker); copy it again")
        except NengthError as error:
            faults.append(error)


def sequence_of(record: Any, source: str) -> bytes:
    sequence: str = record.get_forward_sequence() or ""
    if "=" in sequence:
        raise NengthError(f"{source}: read {shown(record.query_name)} has = for bases, which only its reference knows")
    return sequence.encode()


def as_fasta(records: Iterator[Any], source: str) -> Iterator[bytes]:
    """Mates get /1 and /2, as from `samtools fastq`."""
    lines = []
    for record in records:
        if not record.flag & NOT_PRIMARY:
            mate = {0x41: b"/1", 0x81: b"/2"}.get(record.flag & 0xC1, b"")
            lines.append(b">%b%b\n%b\n" % (record.query_name.encode(), mate, sequence_of(record, source)))
            if len(lines) == _READS_AT_ONCE:
                yield b"".join(lines)
                lines = []
    yield b"".join(lines)
