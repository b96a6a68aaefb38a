"""`filter` on SAM, BAM or CRAM. A first pass finds the names that match, and a second writes all their records.

So mates stay together however far apart they are, and secondary records go with their read.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
import pysam

from nength_cli.errors import NengthError
from nength_cli.formats.reads.alignments import NOT_PRIMARY, open_alignments, sequence_of
from nength_cli.formats.streams.inputs import Input, open_input
from nength_cli.formats.streams.outputs import without_compression
from nength_cli.formats.streams.signatures import alignment_kind
from nength_cli.formats.streams.spool import temporary_folder
from nength_cli.graph.digraph import Array
from nength_cli.jobs.marking import Marker

_MODES: dict[str | None, Any] = {"sam": "w", "bam": "wb", "cram": "wc"}
_RECORDS_AT_ONCE = 2048
_SECOND_MATE = 0x80


def filter_alignments(
    source: Input, file: BinaryIO, output_name: str, markers: Sequence[Marker], both: bool, invert: bool
) -> tuple[int, int, str]:
    """Writes the input's format, unless the output's name has another of the three. Returns what was kept and seen."""
    kind = os.path.splitext(without_compression(output_name))[1][1:].lower()
    kind = kind if kind in _MODES else alignment_kind(source.start) or ""
    with tempfile.TemporaryDirectory(prefix=".nength-", dir=temporary_folder(None, output_name)) as scratch:
        path, kept_path = source.name, os.path.join(scratch, "kept")
        if not os.path.isfile(path) or path == "standard input":
            with open(path := os.path.join(scratch, "input"), "wb") as copy:
                shutil.copyfileobj(source.stream, copy)
        with open_input(path, False, "searching") as again, open_alignments(again._replace(name=source.name)) as opened:
            matched = _matching_names(opened[1], markers, source.name)
        with open_input(path, False, "writing") as again, open_alignments(again) as (alignments, records):
            try:
                with pysam.AlignmentFile(kept_path, _MODES[kind], template=alignments) as out:
                    counts = _write(records, out, matched, both, invert)
            except OSError as error:
                raise NengthError(f"cannot write {output_name} as {kind.upper()}: {error}") from error
        with open(kept_path, "rb") as kept:
            shutil.copyfileobj(kept, file)
    return *counts, "read"


def _chunks(records: Iterator[Any]) -> Iterator[list[Any]]:
    while chunk := list(islice(records, _RECORDS_AT_ONCE)):
        yield chunk


def _digests(records: Sequence[Any]) -> Array:
    """Of 128 bits, so that a name costs 16 bytes and no two are confused."""
    return np.array([hashlib.blake2b(each.query_name.encode(), digest_size=16).digest() for each in records], "S16")


def _matching_names(records: Iterator[Any], markers: Sequence[Marker], source: str) -> list[Array]:
    """Sorted, for first mates and lone reads, and then for second mates."""
    found: list[list[Array]] = [[_digests([])], [_digests([])]]
    chunks = _chunks(record for record in records if not record.flag & NOT_PRIMARY)
    with ThreadPoolExecutor(len(markers)) as pool:
        while wave := list(islice(chunks, len(markers))):
            sequences = [[sequence_of(record, source) for record in chunk] for chunk in wave]
            for chunk, marks in zip(wave, pool.map(Marker.matches, markers, sequences), strict=False):
                hits = [record for record, mark in zip(chunk, marks, strict=True) if mark]
                for second in False, True:
                    found[second].append(_digests([hit for hit in hits if bool(hit.flag & _SECOND_MATE) == second]))
    return [np.sort(np.concatenate(each)) for each in found]


def _write(records: Iterator[Any], out: Any, matched: list[Array], both: bool, invert: bool) -> tuple[int, int]:
    kept = seen = 0
    for chunk in _chunks(records):
        names = _digests(chunk)
        first, second = (np.searchsorted(each, names, "right") > np.searchsorted(each, names) for each in matched)
        for record, one, other in zip(chunk, first.tolist(), second.tolist(), strict=True):
            wanted = (one and other if both and record.is_paired else one or other) != invert
            if wanted:
                out.write(record)
            if not record.flag & NOT_PRIMARY:
                kept, seen = kept + wanted, seen + 1
    return kept, seen
