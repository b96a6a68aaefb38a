"""The public names."""

import io
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from helpers import DATA, TOY, build, run, write

import nength_cli
from nength_cli import Count, Hit, Span


def test_the_public_names():
    expected = ["Count", "Hit", "Index", "NengthError", "NengthWarning", "Picture", "Span", "UsageError"]
    expected += ["build", "open_index"]
    assert [getattr(nength_cli, name).__name__ for name in nength_cli.__all__] == expected


def test_a_sequence_graph(toy):
    index = nength_cli.open_index(toy)
    assert index.query("TTGTTC") == Count(length=6, matched=5, hits=0)
    assert index.spans("TTGTTC", prefix=True) == [Span(0, 5, 1)]
    assert index.locate("TTGTTC", mismatches=1, reference="ref")[0] == Hit(
        0, 6, "d", "+", 2, None, 1, ("ref",), (8,), ("+",), 0
    )
    network = index.invert()
    assert network.nodes["a"] == {"sequence": "ACGTT"}
    assert network["a"]["b"][0] == {"from_strand": "+", "to_strand": "+", "overlap": 0}
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(index.query, ["TTGTTA"] * 200)) == {Count(6, 6, 1)}


def test_a_networkx_graph_comes_back():
    network = nx.MultiDiGraph([(7, 3, {"label": "a"}), (7, 3, {"label": "\n"}), (3, 3, {"label": "é"})])
    network.add_node(-1)
    nength_cli.build(network, "g.nength")
    index = nength_cli.open_index("g.nength")
    assert index.locate("\néé") == [Hit(0, 3, vertex=3)]
    back = index.invert()
    assert list(back) == [7, 3, -1] and sorted(back.edges(data="label")) == sorted(network.edges(data="label"))
    assert nength_cli.build(nx.Graph([("u", "v", {"label": "x"})])).query("xxx").hits == 2


def test_reports_and_filters_equal_the_command_line():
    index = nength_cli.build(DATA / "graph.gfa", "g.nength")
    summary = index.report("out.gaf", reads=DATA / "reads.fq", format="gaf", mems=15, threads=2)
    with open("out.gaf") as file:
        assert file.read() == run("locate", "g.nength", DATA / "reads.fq", "--format", "gaf", "--mems", "15").stdout
    assert (summary["reads"], summary["matched"]) == (10, 9)
    assert index.filter(DATA / "reads.fq", kept := io.BytesIO(), invert=True) == 3
    assert kept.getvalue().decode() == run("filter", "g.nength", DATA / "reads.fq", "-v").stdout


def test_errors():
    with pytest.raises(nength_cli.UsageError):
        build(TOY, sentinels=3)
    with pytest.raises(nength_cli.NengthError, match="no attribute named label"):
        nength_cli.build(nx.DiGraph([(1, 2)]))
    with pytest.raises(nength_cli.NengthError, match="not a nength index"):
        nength_cli.open_index(write("g.gfa", TOY))
