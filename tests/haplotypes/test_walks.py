"""Segments and walks as regions, `locate --format fasta`, and `pcr` over walks."""

import io
import random
import warnings
from itertools import product

import naive
import pytest
import strategies
from alignments import bases, spelled_walk
from helpers import build, build_quietly, report, rows, tabs, write
from hypothesis import given
from hypothesis import strategies as st
from naive import reverse_complement

import nength_cli
from nength_cli.haplotypes import walks

TWO = tabs("S a TTGACCGTAG / S b GACTGGAACC / S c AAAT / L a + b - 0M / L b - c + 0M")


def extracted(index, *regions, **options):
    out = io.BytesIO()
    index.extract(out, regions, **options)
    return out.getvalue().decode()


def amplified(index, forward, reverse, **options):
    out = io.BytesIO()
    index.pcr(write("primers.tsv", f"p\t{forward}\t{reverse}\n"), out, **options)
    return rows(out.getvalue().decode())[1:]


@given(strategies.sequence_graphs(), st.booleans(), st.randoms(use_true_random=True))
def test_the_region_of_each_match_is_extracted_as_its_bases(graph, compact, rng):
    index = build_quietly(graph.gfa(), compact=compact)
    for query in filter(None, strategies.queries(graph, rng, "ACGT", count=3, longest=12)):
        records = [
            each.split("\n", 1) for each in f"\n{report(index, query, mismatches=1, format='fasta')}".split("\n>")[1:]
        ]
        assert len(records) == index.query(query, mismatches=1).hits
        for title, text in records[:5]:
            assert naive.distance(text.strip(), query) <= 1
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always")
                spelled = extracted(index, title.split()[1]).split()[1]
            assert spelled == text.strip() or "ambiguous" in str(doubts[0].message)


def test_a_walk_over_parallel_links_is_ambiguous():
    index = build(tabs("S a CCA / S b AGG / L a + b + 1M / L a + b + 0M"))
    with pytest.warns(nength_cli.NengthWarning, match="'>a>b' is ambiguous"):
        assert extracted(index, ">a>b") == ">>a>b\nCCAAGG\n"


@pytest.mark.parametrize("few", [0, 100])
def test_names_of_segments_and_walks(monkeypatch, few):
    monkeypatch.setattr(walks, "_FEW_SEGMENTS", few)
    index = build(TWO)
    assert extracted(index, "b:1-4", ">a<b:9-12", "<c>b") == ">b:1-4\nGACT\n>>a<b:9-12\nAGGG\n><c>b\nATTTGACTGGAACC\n"
    assert [row[1] for row in rows(extracted(index, "a", flank=11, format="gfa")) if row[0] == "S"] == ["a", "b", "c"]
    assert [row[1] for row in rows(extracted(index, "a", flank=10, format="gfa")) if row[0] == "S"] == ["a", "b"]
    with pytest.raises(nength_cli.NengthError, match="no link leads from 'a' to 'b'"):
        extracted(index, ">a>b")
    with pytest.raises(nength_cli.NengthError, match="names no path, segment or walk"):
        extracted(index, "d:1-2")
    numbered = build("".join(f"S\ts{3 * i}\t{'ACGT'[i % 4]}\n" for i in range(300)))
    assert extracted(numbered, "s0", "s390", "s897").split()[1::2] == ["A", "G", "T"]


@pytest.mark.parametrize("overlap", [0, 25])
@pytest.mark.parametrize("compact", [False, True])
def test_pcr_lists_each_walk_between_its_sites_once(overlap, compact):
    """Two bubbles, and primers that lie across links and in overlaps."""
    rng = random.Random(1)
    parts, alleles = [bases(rng, 40) for _ in range(4)], [["A", "C"], ["G", "TTT"], [""]]
    segments, links = {f"p{i}": part for i, part in enumerate(parts)}, []
    for i, each in enumerate(alleles):
        for j, allele in enumerate(each):
            segments[f"v{i}{j}"] = reverse_complement(parts[i][40 - overlap :] + allele + "A" + parts[i + 1][:overlap])
            links += [(f"p{i}", "+", f"v{i}{j}", "-", overlap), (f"v{i}{j}", "-", f"p{i + 1}", "+", overlap)]
    graph = naive.SequenceGraph(segments, links)
    index = build(graph.gfa(), compact=compact)
    genomes = [
        "".join(part + allele + "A" for part, allele in zip(parts, (*mix, ""), strict=True))
        for mix in product(*alleles)
    ]
    for start, end in (2, 5), (20, 25), (15, 33):
        found = amplified(index, genomes[0][start:][:18], reverse_complement(genomes[0][:-end][-18:]))
        spelled = [spelled_walk(graph, row[0])[int(row[1]) : int(row[2])] for row in found]
        assert sorted(spelled) == sorted(genome[start:-end] for genome in genomes)


def test_pcr_round_a_cycle_and_through_too_many_bubbles():
    rng = random.Random(1)
    first, last = bases(rng, 20), bases(rng, 20)
    loop = f"S a {first} / S r CAG / S z {last} / L a + r + 0M / L r + r + 0M / L r + z + 0M / P p a+,r+,z+ *"
    found = amplified(build(tabs(loop)), first, reverse_complement(last), walks=True, max_length=50)
    assert [(row[0], row[6]) for row in found] == [(">a>r>z", "43"), (">a>r>r>z", "46"), (">a>r>r>r>z", "49")]
    layers = [{"a": first}, *({f"x{i}": "A", f"y{i}": "CC"} for i in range(30)), {"z": last}]
    links = [(tail, "+", head, "+", 0) for i in range(31) for tail in layers[i] for head in layers[i + 1]]
    graph = naive.SequenceGraph({name: text for layer in layers for name, text in layer.items()}, links)
    with pytest.warns(nength_cli.NengthWarning, match="'p' has too many walks"):
        found = amplified(build(graph.gfa()), first, reverse_complement(last))
    assert [int(row[6]) for row in found] == list(range(70, 101))
