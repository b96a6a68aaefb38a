"""A GBZ answers as the GFA of its paths does."""

import gzip
import random
from itertools import chain
from pathlib import Path

import naive
import pytest
from gbz_writing import gbz
from helpers import build, build_quietly, ends, inverted, report, rows, run, tabs, write
from hypothesis import given
from hypothesis import strategies as st

from nength_cli import NengthError, UsageError

SEGMENTS = {"left": "GATTACA", "unused": "CC", "snp": "G", "right": "TTGCC"}
PATHS = {"ref": [("left", "+"), ("right", "+")], ("kid", 2, "chr1", 40): [("right", "-"), ("snp", "+"), ("left", "-")]}


def test_names_samples_and_coordinates():
    index = build(gbz(SEGMENTS, PATHS, longest_node=3))
    assert inverted(index) == tabs(
        "H VN:Z:1.1 RS:Z:kid / S left GATTACA / S snp G / S right TTGCC / L left + snp - 0M / L left + right + 0M / "
        "L snp - right + 0M / P ref left+,right+ * / W kid 2 chr1 40 53 <right>snp<left"
    )
    assert rows(report(index, "CACTT", format="bed")) == [["kid#2#chr1", "43", "48", "CACTT", "0", "-"]]
    assert ends(build(gbz(SEGMENTS, PATHS, longest_node=3), node_ids=True), "CACTT") == ["6+1"]
    assert inverted(build(gbz(SEGMENTS, PATHS, longest_node=3), no_paths=True)).endswith("right\t+\t0M\n")
    with pytest.raises(UsageError, match="GBZ"):
        build(">a\nACGT\n", node_ids=True)


@given(st.randoms(use_true_random=True), st.integers(1, 3), st.sampled_from([None, 1, 2, 50]))
def test_any_paths_come_back(rng, version, longest_node):
    first, count = 1 if longest_node else rng.choice([1, 2, 1000]), rng.choice([1, 3, 9])
    names = [f"s{i}" if longest_node else str(first + i) for i in range(count)]
    segments = {name: "".join(rng.choices("ACGT", k=rng.randint(1, 5))) for name in names}
    steps = [[(rng.choice(names), rng.choice("+-")) for _ in range(rng.randint(1, 12))] for _ in range(3)]
    paths = {f"p{i}": rng.choice(steps) for i in range(rng.choice([1, 4, 4, 4, 150]))}
    lines = rows(inverted(build(gbz(segments, paths, version, longest_node, first))))
    visited = {name for path in paths.values() for name, _ in path}
    assert {line[1]: line[2] for line in lines if line[0] == "S"} == {name: segments[name] for name in visited}
    assert [line[2] for line in lines if line[0] == "P"] == [",".join(map("".join, path)) for path in paths.values()]

    def either_way(a, a_strand, b, b_strand):
        return min((a, a_strand, b, b_strand), (b, naive.FLIP[b_strand], a, naive.FLIP[a_strand]))

    taken = {either_way(*path[i], *path[i + 1]) for path in paths.values() for i in range(len(path) - 1)}
    assert sorted(either_way(*line[1:5]) for line in lines if line[0] == "L") == sorted(taken)


def test_a_node_with_hundreds_of_edges():
    segments = {str(i): "ACGT"[i % 4] for i in range(1, 302)}
    paths = {f"p{i}": [("1", "+"), (str(i // 2), "+")] for i in range(4, 604)}
    lines = rows(inverted(build(gbz(segments, paths))))
    assert [line[2] for line in lines if line[0] == "P"] == [f"1+,{i // 2}+" for i in range(4, 604)]


@pytest.mark.parametrize("arms", [2, 5])
def test_a_node_that_is_visited_thousands_of_times(arms):
    """Its record is long enough to get checkpoints."""
    rng, segments = random.Random(arms), {str(i): "ACGT"[i % 4] for i in range(1, arms + 2)}
    paths = {
        f"p{i}": [step for _ in range(1500) for step in (("1", way), (str(rng.randint(2, arms + 1)), way))]
        for i, way in enumerate("++-")
    }
    lines = rows(inverted(build(gbz(segments, paths))))
    assert [line[2] for line in lines if line[0] == "P"] == [",".join(map("".join, path)) for path in paths.values()]


@pytest.mark.parametrize("version", [1, 3])
def test_every_cut_is_an_error(version):
    sound = gbz(SEGMENTS, PATHS, version, 3)
    for size in range(4, len(sound), 3):
        with pytest.raises(NengthError, match="truncated"):
            build(sound[:size])
    with pytest.raises(NengthError, match="past its end"):
        build(sound + sound)
    with pytest.raises(NengthError, match="GBZ version 4, which is newer"):
        build(sound[:4] + b"\4" + sound[5:])


@pytest.mark.parametrize("compress", [[], ["--compress"]])
def test_from_a_pipe_compressed_and_into_shards(compress):
    data = gbz({"a": "ACGGT", "b": "TTTAC"}, {"p": [("a", "+")], "q": [("b", "-"), ("b", "-")]}, longest_node=2)
    run("build", "-", "-o", "whole.nength", stdin=gzip.compress(data))
    run("split", write("g.gbz", data), "-o", "shards", "--max-bases", "5", *compress)
    shards = sorted(Path("shards").glob("*.gfa.zst" if compress else "*.gfa"))
    assert [shard.read_bytes().startswith(b"\x28\xb5\x2f\xfd") for shard in shards] == [bool(compress)] * 2
    for shard in shards:
        run("build", shard)
    for command in ["invert", "{}"], ["locate", "{}", "-s", "AAGT", "-s", "CGG", "--format", "bed"]:
        whole, shards = (run(*(word.format(each) for word in command)).stdout for each in ("whole.nength", "shards"))
        assert whole == shards != ""
    assert "nength build" in run("query", "whole.nength", "g.gbz", status=1).stderr


def test_real_files_answer_as_their_gfa(real_data):
    files = sorted((real_data / "gbz").glob("*.gbz"))
    compared = 0
    for path in files:
        stem = path.stem.removesuffix("-v1").removesuffix(".v1").removesuffix(".v2").removesuffix(".v3")
        gfa = next(chain(path.parent.glob(f"{stem}.gfa"), real_data.glob(f"{stem}.gfa.gz")), None)
        if gfa is None:
            continue
        compared += 1
        ours, theirs = (build_quietly(each.read_bytes(), max_states=0) for each in (path, gfa))
        segments = [line[2] for line in rows(inverted(ours)) if line[0] == "S"]
        queries = [
            text[:40] for text in random.Random(1).choices(segments, k=50) if len(text) > 12 or len(segments) < 20
        ]
        found, wanted = (sorted(rows(report(index, *queries, format="bed"))) for index in (ours, theirs))
        assert found == wanted != [], path.name
    assert compared
