"""Every stream of a compressed file is read, or the run fails."""

import bz2
import gzip
import lzma

import pytest
from gbz_writing import zstd
from helpers import TOY, build, inverted, rows, run, write

from nength_cli import NengthError

CODECS = [gzip, bz2, lzma, zstd]
HALVES = TOY[:18].encode(), TOY[18:].encode()


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("padding", [0, 4, 300_000])
def test_streams_with_padding(codec, padding):
    assert inverted(build(bytes(padding).join([*map(codec.compress, [HALVES[0], b"", HALVES[1]]), b""]))) == TOY


@pytest.mark.parametrize("codec", CODECS)
def test_a_damaged_later_stream(codec):
    first, second = map(codec.compress, HALVES)
    for rest in second[1:], second[:2], second[:-3], b"junk" + second, second[:4] + bytes(9) + second[13:], HALVES[1]:
        with pytest.raises(NengthError, match="truncated or corrupt"):
            build(first + rest)


def test_reads_from_a_pipe(toy):
    first, second = lzma.compress(b">one\nACG\n"), lzma.compress(b">two\nTTG\n")
    assert [row[0] for row in rows(run("query", toy, stdin=first + bytes(8) + second).stdout)] == ["one", "two"]
    assert "standard input is truncated" in run("query", toy, stdin=first + second[1:], status=1).stderr


@pytest.mark.parametrize(
    ("region", "length"),
    [("c:-5", 5), ("c:1.5k", 501), ("c:1k-1,200", 201), ("c:1e3-", 1001), ("c:", 2000), ("{a:1}", 4), ("{a:1}:2-3", 2)],
)
def test_regions_as_samtools_takes_them(toy, region, length):
    write("q.fa", f">c\n{'ACGT' * 500}\n>a:1\nACGT\n")
    assert rows(run("query", toy, "q.fa", "--region", region).stdout)[0][:2] == [region, str(length)]
