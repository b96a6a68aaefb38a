"""The head of a partial result: which shard was searched, and how. report/_output.pxd has its records."""

import json
import struct
from typing import Any, NamedTuple

from nength_cli.errors import NengthError
from nength_cli.formats.streams.inputs import Input
from nength_cli.formats.streams.signatures import PARTIAL_MAGIC
from nength_cli.index.stored import StoredIndex
from nength_cli.report.reporting import Reporting
from nength_cli.search.matching import Matching

_VERSION = 1
_HEAD = struct.Struct("<8sII")  # magic, version, bytes of JSON


class PartialHead(NamedTuple):
    split: str
    shard: int
    shards: int
    alphabet: str
    path_name: str | None  # one of the shard's paths: a reference path, if it has one
    matching: Matching
    reporting: Reporting


def encode_head(index: StoredIndex, matching: Matching, reporting: Reporting) -> bytes:
    facts = index.description
    names = [name.decode(errors="surrogateescape") for name in index.path_names]
    path_name = min(names, key=lambda name: not name.startswith(reporting.reference or ""), default=None)
    head = PartialHead(facts.split, facts.shard, facts.shards, facts.alphabet, path_name, matching, reporting)
    text = json.dumps(head).encode()
    return _HEAD.pack(PARTIAL_MAGIC, _VERSION, len(text)) + text


def read_head(source: Input) -> PartialHead:
    """Leaves the stream at the first record."""
    if not source.start.startswith(PARTIAL_MAGIC):
        raise NengthError(f"{source.name} is not a partial result; `query` and `locate` write them with --partial")
    try:
        _, version, size = _HEAD.unpack_from(source.start)
        if version != _VERSION:
            raise NengthError(f"{source.name} is from a newer nength; upgrade, or search that shard again")
        fields: list[Any] = json.loads(source.start[_HEAD.size : _HEAD.size + size])
        source.stream.skip(_HEAD.size + size)
        *facts, matching, reporting = fields
        return PartialHead._make([*facts, Matching(*matching), Reporting(*reporting)])
    except (struct.error, ValueError, TypeError):
        raise NengthError(f"{source.name} is damaged; search that shard again") from None
