"""A folder of shards gives the rows of the whole index."""

import io
import shutil
import warnings
from pathlib import Path

import naive
import pytest
import strategies
from helpers import DATA, build_quietly, inverted, report, run, tabs, write
from hypothesis import given
from hypothesis import strategies as st

import nength_cli
from nength_cli.shards.split import split

REPORTS = [
    {"counts": True},
    {},
    {"max_hits": 2},
    {"format": "jsonl", "reference": "p0"},
    {"format": "gaf"},
    {"format": "gaf", "all_walks": True, "max_hits": 7},
    {"format": "bed"},
    {"format": "bandage"},
    {"format": "matrix", "by": "haplotype"},
    {"carriers": True, "max_hits": 3},
    {"format": "coverage"},
    {"format": "coverage", "by": "link"},
]


def joined(graphs, rng):
    """Several graphs in one file, with their records shuffled together."""
    segments, links, paths = {}, [], {}
    for i, graph in enumerate(graphs):
        segments |= {f"{name}.{i}": sequence for name, sequence in graph.segments.items()}
        links += [(f"{a}.{i}", a_strand, f"{b}.{i}", *rest) for a, a_strand, b, *rest in graph.links]
        paths |= {
            f"{name}#{rng.randrange(2)}#{i}": [(f"{step}.{i}", strand) for step, strand in steps]
            for name, steps in graph.paths.items()
        }
    whole = naive.SequenceGraph(segments, links, paths)
    lines = whole.gfa().splitlines(keepends=True)
    return whole, "H\tVN:Z:1.0\n" + "".join(rng.sample(lines, len(lines))) + "# the end\n"


@given(
    st.lists(strategies.sequence_graphs(most=3), min_size=2, max_size=4),
    strategies.modes() | st.sampled_from([{"edits": 1}, {"edits": 2, "best": True}, {"mismatches": 2, "best": True}]),
    st.integers(1, 30),
    st.randoms(use_true_random=True),
)
def test_every_mode_and_format(graphs, mode, max_bases, rng):
    graph, text = joined(graphs, rng)
    whole = build_quietly(text)
    queries = strategies.queries(graph, rng, "ACGTN", longest=12)
    queries.append("".join(queries[:3]))
    shutil.rmtree("shards", ignore_errors=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nength_cli.NengthWarning)
        split("graph.in", "shards", max_bases, None)
        for shard in Path("shards").glob("*.gfa"):
            nength_cli.build(shard, shard.with_suffix(".nength"), compact=rng.random() < 0.3)
        folder = nength_cli.open_index("shards")
        for options in (each for each in REPORTS if not ("edits" in mode and "all_walks" in each)):
            assert report(folder, *queries, **options, **mode) == report(whole, *queries, **options, **mode)
        by_kmers = {"kmers": 3, "summary": True}
        assert report(folder, *queries, **by_kmers) == report(whole, *queries, **by_kmers)
        summaries = [index.report(io.BytesIO(), sequences=queries, max_hits=2, **mode) for index in (folder, whole)]
    assert summaries[0] == summaries[1]
    assert inverted(folder) == text


@given(st.lists(strategies.sequence_graphs(), min_size=2, max_size=3), st.randoms(use_true_random=True))
def test_a_screen_turns_away_no_match(graphs, rng):
    """Its strings have 28 bases and end in TG, so the queries are long, and one graph is a tangle of T and G."""
    names = [f"t{i}" for i in range(rng.choice([2, 5]))]
    links = [(tail, "+", head, "+", 0) for tail in names for head in names if rng.random() < 0.6]
    tangle = naive.SequenceGraph({name: rng.choice(["T", "G", "TGA", "CATTGACC"]) for name in names}, links)
    graph, text = joined([*graphs, tangle], rng)
    queries = strategies.queries(graph, rng, "ACGTN", count=20, longest=120)
    shutil.rmtree("shards", ignore_errors=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nength_cli.NengthWarning)
        split(write("graph.in", text), "shards", 1, "dna")
        for shard in Path("shards").glob("*.gfa"):
            nength_cli.build(shard, shard.with_suffix(".nength"), compact=rng.random() < 0.5)
    folder, whole = nength_cli.open_index("shards"), build_quietly(text, alphabet="dna")
    assert "screen" in folder.info()["sections"]
    for counts in False, True:
        tables = [index.table(sequences=queries, counts=counts) for index in (folder, whole)]
        assert [list(column) for column in tables[0].values()] == [list(column) for column in tables[1].values()]


@pytest.fixture
def shards():
    run("split", DATA / "graph.gfa", "-o", "shards", "--max-bases", "1")
    indexes = [shard.with_suffix(".nength") for shard in sorted(Path("shards").glob("*.gfa"))]
    for index in indexes:
        nength_cli.build(index.with_suffix(".gfa"), index)
    nength_cli.build(DATA / "graph.gfa", "whole.nength")
    assert len(indexes) == 2
    return indexes


@pytest.mark.parametrize(
    "command",
    [
        ["query", "--kmers", "31"],
        ["query", "--kmers", "15", "--summary"],
        ["locate", "--mems", "12", "--format", "bed"],
        ["locate", "--edits", "3", "--best", "--carriers"],
        ["locate", "--kmers", "21", "--format", "matrix"],
        ["locate", "--format", "coverage", "--by", "link"],
    ],
)
def test_partial_results_merge(shards, command):
    for number, index in enumerate(shards):
        run(*command, index, DATA / "reads.fq", "--partial", "-t", "2", "-o", f"{number}.part.gz")
    expected = run(*command, "whole.nength", DATA / "reads.fq", "--stats", "whole.json")
    assert run("merge", "1.part.gz", "0.part.gz").stdout == expected.stdout
    assert run(*command, "shards", "-", "-t", "2", stdin=(DATA / "reads.fq").read_bytes()).stdout == expected.stdout
    assert "shard 2 of 2 is missing" in run("merge", "0.part.gz", status=1).stderr


def test_partial_results_that_do_not_belong_together(shards):
    run("locate", shards[0], "-s", "ACGT", "--partial", "-o", "0.part")
    for arguments, reason in (
        (["-s", "ACGA"], "not from the same queries"),
        (["-s", "ACGT", "--prefix"], "different options"),
    ):
        run("locate", shards[1], *arguments, "--partial", "-o", "1.part")
        assert reason in run("merge", "0.part", "1.part", status=1).stderr
    run("locate", shards[1], "-s", "ACGT", "--partial", "-o", "1.part")
    write("1.part", Path("1.part").read_bytes()[:-32])
    assert "cut short" in run("merge", "0.part", "1.part", status=1).stderr


def test_other_commands_take_a_folder(shards):
    for command in ["filter", "{}", DATA / "reads.fq"], ["invert", "{}"], ["invert", "{}", "--format", "graphml"]:
        outputs = [
            run(*(index if word == "{}" else word for word in command)).stdout for index in ("shards", "whole.nength")
        ]
        assert outputs[0] == outputs[1] != ""
    assert (
        nength_cli.open_index("shards").info()["vertices"] == nength_cli.open_index("whole.nength").info()["vertices"]
    )
    assert "only shard 1 of 2" in run("query", shards[0], "-s", "A").stderr


def test_a_missing_stale_or_foreign_shard_is_an_error(shards):
    def refusal():
        return run("query", "shards", "-s", "A", status=1).stderr

    shutil.move(shards[1], "aside")
    assert "shard 2 of 2 is missing" in refusal()
    shutil.copy(shards[0], shards[1])
    assert "the same shard" in refusal()
    shutil.copy("whole.nength", shards[1])
    assert "foreign" in refusal()
    shutil.move("aside", shards[1])
    run("split", write("new.gfa", (DATA / "graph.gfa").read_text() + "# changed\n"), "-o", "shards", "--max-bases", "1")
    assert "stale" in refusal()
    run("build", shards[0].with_suffix(".gfa"))
    assert "different splits" in refusal()
    write("cut.gfa", "".join(shards[1].with_suffix(".gfa").read_text().splitlines(keepends=True)[:-2]))
    assert "cut short or edited" in run("build", "cut.gfa", status=1).stderr


def test_split_keeps_together_what_a_path_or_a_stable_name_joins():
    text = tabs("S a AC / S b GT / S c TT SN:Z:x SO:i:0 / S d GG SN:Z:x SO:i:9 / S e AAAAAAAA / P p a+,b+ *")
    done = run("split", "-", "-o", "shards", "--max-bases", "4", stdin=text.encode())
    assert "1 component over --max-bases (the largest has 8 bases)" in done.stderr
    files = [path.read_text().splitlines() for path in sorted(Path("shards").iterdir())]
    assert [[line[2] for line in lines if line[0] != "#"] for lines in files] == [["e"], ["a", "b", "p"], ["c", "d"]]
    run("split", write("g.gfa", text), "-o", "shards", "--max-bases", "1K")
    assert [path.name for path in Path("shards").iterdir()] == ["shard-0001.gfa"]


def test_a_subgraph_has_the_order_of_the_whole_graph():
    graph = "S c TT / S a AC / S d GG / S b GT / L a + b + 0M / L c + d + 0M / P x a+,b+ * / P y c+,d+ * / P z a+ *"
    run("split", write("g.gfa", tabs(graph)), "-o", "shards", "--max-bases", "4")
    for each in ["g.gfa", *Path("shards").glob("*.gfa")]:
        run("build", each)
    whole, shards = (run("extract", index, "x", "y", "--format", "gfa").stdout for index in ("g.nength", "shards"))
    assert whole == shards and [line[2] for line in whole.splitlines()[1:]] == list("cadbcaxyz")
