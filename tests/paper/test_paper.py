"""The paper's construction, as written."""

import math
import random
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter

import naive
import networkx as nx
import pytest
import strategies
from helpers import TOY, build, build_quietly, needs, rows, run, write
from hypothesis import assume, given
from hypothesis import strategies as st

from nength_cli import NengthError
from nength_cli.jobs.exporting import export
from nength_cli.jobs.inverting import write_from_powerset
from nength_cli.paper.de_bruijn import de_bruijn


def is_generalized_de_bruijn(sequence, radix):
    """Once all windows of one length are distinct, so are all longer ones."""
    for size in range(1, len(sequence) + 1):
        wrapped = sequence * (size // len(sequence) + 2)
        distinct = len({wrapped[i : i + size] for i in range(len(sequence))})
        if distinct != min(radix**size, len(sequence)):
            return False
        if distinct == len(sequence):
            break
    return True


def test_the_definition_on_the_papers_examples():
    assert is_generalized_de_bruijn("00001011101", 2)
    assert not is_generalized_de_bruijn("10011110000", 2)


@pytest.mark.parametrize("radix", [2, 3, 4, 5, 7, 16, 256])
def test_de_bruijn_sequences_of_every_length(radix):
    for length in [*range(1, 530), 4095, 4096, 4097, 65535, 65536, 65537, 100_003]:
        sequence = de_bruijn(length, radix)
        assert len(sequence) == length and sequence.max() < radix
        assert is_generalized_de_bruijn(sequence.tobytes(), radix), length


def unpack(section, bits, count):
    number = int.from_bytes(section, "little")
    return [number >> i * bits & (1 << bits) - 1 for i in range(count)]


def exported(index, kind="edgelist", sentinels=2):
    with open("exported", "wb") as file:
        return export(index._indexes, kind, sentinels, file)


@given(strategies.edge_lists(most=7), st.sampled_from([2, 3, 4, 12]))
def test_the_stored_rows_are_the_papers(drawn, radix):
    """One locating walk for each member, none longer than ceil(log_R V), and the states that `export` spells."""
    names, edges, _ = drawn
    assume(len(names) > 1)
    index = build_quietly(strategies.edge_list_text(names, edges), states="walks", sentinels=radix)
    facts, size = index.info(), len(names)
    count = 1 + facts["spanners"] + facts["locators"]
    bits = math.ceil(math.log2(size + count + 1))
    section = index._indexes[0].sections["sentinel_rows"]
    assert len(section) == math.ceil(count * radix * bits / 8)
    pointers = unpack(section, bits, count * radix)

    def locating_walks(row, depth):
        if row < size:
            return [((row - depth) % size, depth)]
        columns = pointers[(row - size) * radix :][:radix]
        assert sorted(columns, key=lambda pointer: not pointer) == columns
        return [walk for pointer in columns if pointer for walk in locating_walks(pointer - 1, depth + 1)]

    states = []
    for row in range(size, size + count):
        members, depths = zip(*locating_walks(row, 0), strict=True)
        assert len(set(members)) == len(members)
        assert radix ** (max(depths) - 1) < size
        states.append(frozenset(members))

    whole = exported(index, sentinels=radix)
    stored = {
        "root": states[:1],
        "spanner": states[1 : 1 + facts["spanners"]],
        "locator": states[1 + facts["spanners"] :],
    }
    for kind, found in stored.items():
        assert sorted(map(sorted, found)) == sorted(
            sorted(state) for state, role in zip(whole.states, whole.kinds, strict=True) if role == kind
        )
    letters = len(facts["letters"])
    entries = (letters + radix) * (facts["spanners"] + 1) + letters * size + radix * facts["locators"]
    assert facts["paper_formula_bytes"] == math.ceil(entries * bits / 8)


def test_locators_past_the_budget_are_refused():
    with pytest.raises(NengthError, match="locators of --states walks pass the budget"):
        build(TOY, states="walks", max_states=20)


def as_network(entries):
    network = nx.MultiDiGraph()
    for entry in entries:
        network.add_edge(entry[0], entry[1], label=entry[2]) if len(entry) == 3 else network.add_node(entry[0])
    return network


def from_powerset(edges, rng, sentinels=""):
    names = sorted({name for edge in edges for name in edge[:2]})
    aliases = dict(zip(names, rng.sample(range(10**6), len(names)), strict=True))
    lines = [f"n{aliases[tail]}\tn{aliases[head]}\t{label}\n" for tail, head, label in edges]
    rng.shuffle(lines)
    with open("found", "wb") as file:
        write_from_powerset(write("sort", "".join(lines)), sentinels, None, file)
    with open("found", encoding="utf-8") as file:
        return as_network(rows(file.read()))


def same(first, second):
    return nx.is_isomorphic(first, second, edge_match=nx.isomorphism.categorical_multiedge_match("label", None))


@given(strategies.edge_lists(most=6), strategies.build_options(), st.randoms(use_true_random=True))
@pytest.mark.filterwarnings("ignore::nength_cli.NengthWarning")
def test_a_graph_comes_back_from_its_bare_nength(drawn, options, rng):
    names, edges, _ = drawn
    whole = exported(build(strategies.edge_list_text(names, edges), **options))
    with open("exported", encoding="utf-8") as file:
        found = from_powerset(rows(file.read()), rng, whole.sentinels)
    assert same(found, as_network([*((name,) for name in names), *edges]))


def powerset_sort(names, edges):
    queue, found = [frozenset(names)], []
    for state in queue:
        for label in sorted({label for tail, _, label in edges if tail in state}):
            head = frozenset(head for tail, head, other in edges if tail in state and other == label)
            queue += [head] * (head not in queue)
            found.append((queue.index(state), queue.index(head), label))
    return found


@given(strategies.edge_lists(most=6), st.randoms(use_true_random=True))
def test_a_graph_with_identifying_walks_of_its_own(drawn, rng):
    names, edges, _ = drawn
    edges = edges + [(name, name, str(i)) for i, name in enumerate(names)]
    assert same(from_powerset(powerset_sort(names, edges), rng), as_network(edges))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a b x\na c x\n", "two edges labelled 'x'"),
        ("a a x\nb b y\n", "no vertex is the root"),
        ("a b x\nb a x\n", "no state of its own"),
        ("r a x\nr b y\nr a z\na a x\nb b y\n", "not those of its state"),
    ],
)
def test_what_is_no_powerset_sort_is_refused(text, reason):
    done = run("invert", "--powerset", write("sort", text), status=1)
    assert "is not the powerset sort of the graph found" in done.stderr and reason in done.stderr


def test_export_of_a_sequence_graph_inverts_to_its_bases(toy):
    text = run("export", toy).stdout
    run("build", write("toy.gfa", TOY), "--states", "walks", "--sentinels", "3")
    assert run("export", "toy.nength").stdout == text
    found = as_network(rows(run("invert", "--powerset", "-", "--sentinel-labels", "$#", stdin=text.encode()).stdout))
    assert (len(found), found.number_of_edges()) == (24 + 1, 16 + 8 + 2)  # with the hidden source and its two edges
    network = nx.parse_graphml(run("export", toy, "--format", "graphml").stdout)
    assert network.nodes["0"] == {"kind": "singleton", "state": "a+0"}
    assert network.number_of_edges() == len(rows(text))


def test_large_inputs_are_refused_quickly():
    build("S\ta\t" + "ACGT" * 200 + "\n", "large.nength")
    assert "at most 1,000" in run("export", "large.nength", status=1).stderr
    chain = "".join(f"{i} {i + 1} x\n" for i in range(50_000))
    assert "at most 50,000" in run("invert", "--powerset", write("chain", chain), status=1).stderr


def test_invert_takes_a_large_export():
    bases = "".join(random.Random(1).choices("ACGT", k=350))
    build(f"S\ta\t{bases}\n", "large.nength")
    states = int(run("export", "large.nength", "-o", "sort").stderr.split()[0].replace(",", ""))
    edges = run("invert", "--powerset", "sort", "--sentinel-labels", "$#").stdout.splitlines()
    assert states > 20_000
    assert Counter(edge[-1] for edge in edges) == Counter(bases + naive.reverse_complement(bases))


@needs("dot")
def test_graphviz_draws_names_as_they_are():
    build('"a""b\\N"\t<c>&amp;\t$\n<c>&amp;\t<c>&amp;\t\\\n', "odd.nength")
    text = run("export", "odd.nength", "--format", "dot").stdout
    picture = ET.fromstring(
        subprocess.run(["dot", "-Tsvg"], input=text.encode(), capture_output=True, check=True).stdout
    )
    drawn = {(node.text, node.get("fill")) for node in picture.iter("{http://www.w3.org/2000/svg}text")}
    assert {('{a"b\\N}', None), ("{<c>&amp;}", None), ("$", None), ("\\", None), ("#", "#999999")} <= drawn
