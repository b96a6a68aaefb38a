"""FASTG, unitigs, what networkx writes, and text that is no graph."""

import enum
import json
import random

import naive
import networkx as nx
import numpy as np
import pytest
from helpers import build, build_quietly, ends, inverted, report, rows

import nength_cli
from nength_cli import NengthError, NengthWarning


@pytest.mark.parametrize("k", [0, 5, 21, 127])
@pytest.mark.parametrize("name", ["EDGE_{}_length_9_cov_2.5", "NODE_{}_length_9_cov_1.0000_ID_3", "{}"])
def test_fastg_keeps_its_links(k, name):
    rng = random.Random(k)
    genome = "".join(rng.choices("ACGT", k=4000))
    pieces = [(name.format(i + 1), rng.random() < 0.5, genome[200 * i : 200 * i + 200 + k]) for i in range(19)]
    records = []
    for i, (own, turned, text) in enumerate(pieces):
        for back, neighbours in (False, pieces[i + 1 : i + 2]), (True, pieces[max(i - 1, 0) : i]):
            links = "".join(":" + other + "'" * (flipped != back) for other, flipped, _ in neighbours)
            mark = "'" * (turned != back)
            records.append(f">{own}{mark}{links};\n{naive.reverse_complement(text) if back else text}\n")
    index = build("".join(rng.sample(records, len(records))))
    assert (index.info()["segments"], index.info()["links"]) == (19, 18)
    assert index.query(genome[:3800]).hits == index.query(naive.reverse_complement(genome[:3800])).hits == 1


def test_fastg_faults_and_lookalikes():
    with pytest.raises(NengthError, match=r"line 3.*reverse complement"):
        build(">e;\nAAC\n>e';\nAAC\n")
    with pytest.raises(NengthError, match="a link to 'f'"):
        build(">e:f';\nAAC\n")
    for header in "otu1;size=3;", "chr1:100-200;", "plain;":
        assert ends(build(f">{header}\nAAC\n"), "AAC") == [f"{header}+2"]


def test_logan_links_are_numbers_within_an_accession():
    text = ">A1_0 ka:f:2 L:+:1:-\nAACCG\n>A1_1 L:+:0:-\nATCGG\n>B2_0  L:+:1:+\nTTGCA\n>B2_1 L:-:0:-\nGCAGG\n"
    assert ends(build(text), "AACCGAT") == ["A1_1-4"] and ends(build(text), "TTGCAGG") == ["B2_1+4"]


class Colour(enum.Enum):
    RED = 1


def write_json(key):
    def write(graph, path):
        with open(path, "w") as file:
            json.dump(nx.node_link_data(graph, edges=key), file, indent=1 if key == "links" else None)

    return write


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, write_json("links"), write_json("edges")])
def test_what_networkx_writes(kind, write):
    graph = kind([("x y", "é", {"label": "→", "weight": 0.5}), ("é", "z", {"label": '"'})])
    graph.add_edge("é", "z", label="b")
    graph.add_node("lone")
    write(graph, "graph")
    assert inverted(nength_cli.build("graph")) == inverted(nength_cli.build(graph))


def test_edge_lists_with_any_values():
    values = [np.float64(0.5), float("inf"), Colour.RED, np.arange(3), {"a": {1}}, "it's <b>"]
    graph = nx.DiGraph([((0, i), (0, i + 1), {"x": each, "label": np.str_("<")}) for i, each in enumerate(values)])
    nx.write_edgelist(graph, "graph")
    assert [hit.vertex for hit in nength_cli.build("graph").locate("<" * 6)] == ["(0, 6)"]


GRAPHML = '<graphml><key id="k" attr.name="label" attr.type="string"><default>a</default></key>{}</graphml>'


def test_graphml_with_several_and_nested_graphs():
    inner = '<graph edgedefault="undirected"><node id="y"/><node id="z"/><edge source="y" target="z"/></graph>'
    outer = f'<node id="x">{inner}</node><edge source="x" target="y"><data key="k">b</data></edge>'
    second = '<graph edgedefault="undirected"><node id="w"/><edge directed="true" source="z" target="w"/></graph>'
    index = build(GRAPHML.format(f'<graph edgedefault="directed">{outer}</graph>{second}'))
    assert sorted(inverted(index).splitlines()[4:]) == ["x\ty\tb", "y\tz\ta", "z\tw\ta", "z\ty\ta"]
    with pytest.raises(NengthError, match="two nodes have the id 'y'"):
        build(GRAPHML.format(inner + inner))


@pytest.mark.parametrize("text", ["digraph G {\na -> b [label=x];\n}\n", '// x\nstrict graph "" {a -- b}'])
def test_dot_is_named(text):
    with pytest.raises(NengthError, match="DOT"):
        build(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.fa\ndata/b.fna.gz\n", "no edge.*list of files"),
        ("ACGTAC\nTTGACA\n", "no edge.*list of sequences"),
        ("My first graph here\n0 1 a\n", "title, and is left out"),
        ("Edges\n0 1 a\n", "title, and is read as a vertex"),
        ("Figure 2 b\n0 1 a\n", "title, and is read as an edge"),
    ],
)
def test_text_that_is_no_graph(text, message):
    with pytest.warns(NengthWarning, match=message):
        build(text)
    assert len(rows(report(build_quietly(text), "a"))) == ("0 1 a" in text)


@pytest.mark.parametrize("text", ["v9\nv0 v1 a\n", "gamma delta b\nalpha beta a\n", "source 0 a\n0 source b\n"])
def test_a_first_line_like_the_others_is_no_title(text):
    assert build(text).query("a").hits == 1
