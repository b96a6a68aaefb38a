"""Whole FASTA records, wherever the blocks of the file end."""

import io
import random

import pytest

from nength_cli import NengthError
from nength_cli.formats.reads.fasta import fasta_records
from nength_cli.formats.streams import inputs

ODD_LINES = [b"", b"  ", b">a b", b" >c\r", b">", b"; ACGT", b"#x", b"AC GT\t", b"ACGT\r", b"\fAC\v", b"A>C"]


def read(text):
    return list(fasta_records(inputs.Input("f", text, io.BytesIO(text))))


def naive_records(lines):
    records = []
    for number, line in enumerate(map(bytes.strip, lines), 1):
        if line[:1] == b">":
            records.append([number, line[1:], b""])
        elif line[:1] not in (b"", b";", b"#"):
            records[-1][2] += b"".join(line.split())
    return list(map(tuple, records))


@pytest.mark.parametrize("block", [1, 5, 64])
def test_records_are_those_read_line_by_line(monkeypatch, block):
    monkeypatch.setattr(inputs, "_BLOCK", block)
    rng = random.Random(block)
    for _ in range(200):
        lines = [b""] * rng.randrange(3) + [b">first"]
        for _ in range(rng.randrange(60)):
            bases = bytes(rng.choices(b"ACGTn", k=rng.choice([1, 7, 60])))
            lines.append(rng.choice(ODD_LINES) if rng.random() < 0.2 else bases)
        assert read(b"\n".join(lines) + rng.choice([b"", b"\n"])) == naive_records(lines)


@pytest.mark.parametrize("blank", [0, 2])
def test_bases_before_a_header_are_refused_by_their_line(blank):
    with pytest.raises(NengthError, match=f"line {blank + 1}: FASTA starts with"):
        read(b"\n" * blank + b"ACGT\nACGT\n>a\nACGT\n")
