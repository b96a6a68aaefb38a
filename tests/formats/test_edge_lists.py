"""Edge lists and GraphML as scripts and spreadsheets write them."""

from pathlib import Path

import networkx as nx
import pytest
from helpers import build, inverted, report, rows, run

from nength_cli import NengthError

CLEAN = "a\tb\tx\nb\tc\t#\nlone\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "a b x\nb   c #\nlone",
        "a,b,x\r\nb,c,#\r\nlone,,\r\n",
        "a; b; x\nb; c; #\nlone\n",
        '"a","b","x"\n"b","c","#"\n"lone"\n',
        "'a' 'b' 'x'\n'b' 'c' '#'\nlone\n",
        '# a note\n\n"a" "b" "x"\n  # another\nb c # # the second edge\nlone\n',
        "a\tb\tx\nb c #\nlone\na\tb\tx\n",
        "tail\thead\tlabel\n" + CLEAN,
        "#tail\thead\tlabel\n" + CLEAN,
        '# label source target\nx a b\n# a note\n"#" b c\nlone\n',
        'My graph, second try\n\nLabel,Target,Source,Weight\nx,b,a,1\n"#",c,b,2\n,,lone,\n',
        ",from,to,symbol\n0,a,b,x\n1,b,c,#\n2,lone,,\n",
        "```tsv\n" + CLEAN + "```\n",
        "sep=;\na;b;x\nb;c;#\nlone\n",
        "a b {'label': 'x'}\nb c {'weight': 2, 'label': '#'}\nlone\n",
        "a,b,{'label': 'x'}\nb,c,{'weight': 2, 'label': '#'}\nlone\n",
    ],
)
def test_dialects(text):
    assert inverted(build(text)) == CLEAN


@pytest.mark.parametrize("label", ["#", "$", "N", "n", ",", ";", " ", "\t", '"', "'", "{", "é", "𝄞", ">", "@"])
def test_a_label_is_any_one_character(label):
    network = nx.MultiDiGraph([("a b", "#c", {"label": label}), ("#c", 'd,"e"', {"label": "z"})])
    nx.write_graphml(network, "g.graphml")
    index = build(inverted(build(Path("g.graphml").read_bytes())))
    assert [hit.vertex for hit in index.locate(label + "z")] == ['d,"e"']
    assert index.query(label.swapcase() + "z").hits == (label == label.swapcase())
    assert index.query("z" + label).length == 2


@pytest.mark.parametrize("options", [{}, {"data": ["label"]}, {"delimiter": ","}, {"delimiter": "\t"}])
def test_what_networkx_writes(options):
    nx.write_edgelist(nx.DiGraph([(0, 1, {"label": "A", "weight": 1.5}), (1, 0, {"label": 7})]), "g.txt", **options)
    assert inverted(build(Path("g.txt").read_bytes())) == "0\t1\tA\n1\t0\t7\n"


@pytest.mark.parametrize("text", ["S\tL\tx\nL\tS\ty\n", "S a x\nS b y\n", "S a A\nS a C\n", "H S a\nS P b\n"])
def test_vertices_named_like_gfa_records(text):
    assert inverted(build(text)) == text.replace(" ", "\t")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b x\na b xy\n", "line 2: the label 'xy' is not one character"),
        ("a b x\na b\n", "line 2: 'a b' is neither"),
        ("a,b,x\na,b,\n", "line 2"),
        ("a b e\u0301\n", "NFC"),
        ("a b {}\n", "no attribute named label"),
        ("# nothing\n", "no vertices"),
        ("<?xml version='1.0'?><graphml", "not GraphML"),
    ],
)
def test_errors(text, message):
    with pytest.raises(NengthError, match=message):
        build(text)


def test_a_lone_vertex_may_have_spaces_in_its_name():
    assert list(build("a\tb\tx\non its own\n").invert()) == ["a", "b", "on its own"]


def test_vertices_are_in_order_of_first_appearance():
    assert rows(report(build("z y a\ny b a\nb z a\n"), "a")) == [["a", "z"], ["a", "y"], ["a", "b"]]


def test_graphml_out_and_in():
    build('"<a&>"\tb\t<\n"<a&>"\tb\t" "\nlone\n', "g.nength")
    run("invert", "g.nength", "--format", "graphml", "-o", "g.graphml")
    network = nx.read_graphml("g.graphml")
    assert list(network) == ["<a&>", "b", "lone"]
    assert list(network.edges(data="label")) == [("<a&>", "b", "<"), ("<a&>", "b", " ")]
