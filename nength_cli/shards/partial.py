"""The head of a partial result: which shard was searched, and how. report/_output.pxd has its records."""

import json
import os
import struct
from typing import Any, NamedTuple

from nength_cli.errors import NengthError
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.signatures import PARTIAL_MAGIC
from nength_cli.index.stored import StoredIndex
from nength_cli.report.manifest import Manifest
from nength_cli.report.options import Reporting
from nength_cli.search.matching import Matching

_VERSION = 2  # version 1 has one path's name in place of the size of a manifest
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
    text = json.dumps([facts.split, facts.shard, facts.shards, facts.alphabet, len(data), matching, reporting]).encode()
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
        split, shard, shards, alphabet, about, matching, reporting = fields
        if version == 1:
            names = [] if about is None else [os.fsencode(about)]
            manifest = Manifest(names, [0] * len(names), [False] * len(names))
        else:
            manifest = Manifest.decode(_take(source, about))
        reporting = Reporting(*reporting)
        reporting = reporting._replace(paths=tuple(reporting.paths))
        return PartialHead(split, shard, shards, alphabet, manifest, Matching(*matching), reporting)
    except (struct.error, ValueError, TypeError):
        raise NengthError(f"{source.name} is damaged; search that shard again") from None


def _take(source: Input, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        block = bytearray(min(size - len(data), 1 << 20))
        if not (count := source.stream.readinto(block)):
            raise ValueError
        data += block[:count]
    return bytes(data)
