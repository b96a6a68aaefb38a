"""The head of a partial result: which shard was searched, and how. report/_output.pxd has its records."""

import json
import os
import struct
from typing import Any, NamedTuple

from nength_cli.errors import NengthError, shown
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.signatures import PARTIAL_MAGIC
from nength_cli.index.stored import StoredIndex
from nength_cli.report.formats.table import FORMATS
from nength_cli.report.manifest import Manifest
from nength_cli.report.options import Reporting
from nength_cli.search.matching import Matching

_VERSION = 3  # version 1 has one path's name in place of the size of a manifest
# Versions 1 and 2 list the options in this order, with no names.
_LISTED = (
    ("prefix", "kmers", "mems", "mismatches", "iupac", "edits", "best", "pam", "pam5", "exact_end"),
    ("command", "format", "reference", "all_walks", "max_hits", "absolute", "by", "carriers", "paths", "summary"),
)
_HEAD = struct.Struct("<8sII")  # magic, version, bytes of JSON


class PartialHead(NamedTuple):
    split: str
    shard: int
    shards: int
    alphabet: str
    manifest: Manifest
    matching: Matching
    reporting: Reporting


def encode_head(index: StoredIndex, matching: Matching, reporting: Reporting, manifest: Manifest) -> bytes:
    facts, data = index.description, manifest.encode()
    options = [_given(matching), _given(reporting)]
    text = json.dumps([facts.split, facts.shard, facts.shards, facts.alphabet, len(data), *options]).encode()
    return _HEAD.pack(PARTIAL_MAGIC, _VERSION, len(text)) + text + data


def read_head(source: Input) -> PartialHead:
    """Leaves the stream at the first record."""
    if not source.start.startswith(PARTIAL_MAGIC):
        raise NengthError(f"{source.name} is not a partial result; `query` and `locate` write them with --partial")
    try:
        _, version, size = _HEAD.unpack(_take(source, _HEAD.size))
        if version > _VERSION:
            raise NengthError(f"{source.name} is from a newer nength; upgrade, or search that shard again")
        fields: list[Any] = json.loads(_take(source, size))
        split, shard, shards, alphabet, about, *options = fields
        if version < 3:
            options = [dict(zip(names, values, strict=False)) for names, values in zip(_LISTED, options, strict=True)]
        if unknown := sorted({*options[0], *options[1]} - {*Matching._fields, *Reporting._fields}):
            raise NengthError(f"{source.name} has the option {shown(unknown[0])} of a newer nength; upgrade")
        if version == 1:
            names = [] if about is None else [os.fsencode(about)]
            manifest = Manifest(names, [0] * len(names), [False] * len(names))
        else:
            manifest = Manifest.decode(_take(source, about))
        matching, reporting = Matching(**_frozen(options[0])), Reporting(**_frozen(options[1]))
        if reporting.format not in FORMATS:
            raise ValueError
        return PartialHead(split, shard, shards, alphabet, manifest, matching, reporting)
    except (struct.error, ValueError, TypeError, LookupError, AttributeError):
        raise NengthError(f"{source.name} is damaged; search that shard again") from None


def _given(options: Matching | Reporting) -> dict[str, Any]:
    """Defaults are left out, so that an option that is new and unused is no bar to an older reader."""
    return {name: value for name, value in options._asdict().items() if value != options._field_defaults[name]}


def _frozen(options: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in options.items()}


def _take(source: Input, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        block = bytearray(min(size - len(data), 1 << 20))
        if not (count := source.stream.readinto(block)):
            raise ValueError
        data += block[:count]
    return bytes(data)
