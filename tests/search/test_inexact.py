"""Edits, PAMs, the best matches and k-mer counts, against dynamic programming over every vertex."""

import io
import random
import re

import naive
import pytest
import strategies
from helpers import TOY, build, build_quietly, report, rows, tabs, write
from hypothesis import given
from hypothesis import strategies as st
from strategies import repetitive_graph

from nength_cli import NengthError, NengthWarning, UsageError

RANDOM = st.randoms(use_true_random=True)


def edited(query, rng, letters, count):
    for _ in range(count if query else 0):
        at = rng.randrange(len(query) + 1)
        query = query[:at] + rng.choice(["", rng.choice(letters)]) + query[at + rng.randrange(2) :]
    return query


def check_edits(index, graph, queries, edits, columns=list, **options):
    wanted = [(query, graph.terminals(query, edits, **options)) for query in queries]
    located = [[query, *map(str, columns(vertex)), str(cost)] for query, hits in wanted for vertex, cost in hits]
    assert rows(report(index, *queries, edits=edits, **options)) == located
    assert [int(row[3]) for row in rows(report(index, *queries, counts=True, edits=edits, **options))] == [
        len(hits) for _, hits in wanted
    ]
    fewest = {query: min(cost for _, cost in hits) for query, hits in wanted if hits}
    assert rows(report(index, *queries, edits=edits, best=True, **options)) == [
        row for row in located if int(row[-1]) == fewest[row[0]]
    ]
    return located


@given(strategies.sequence_graphs(), strategies.build_options(), st.integers(1, 3), RANDOM)
def test_small_graphs(graph, options, edits, rng):
    index = build_quietly(graph.gfa(), **options)
    queries = strategies.queries(graph, rng, "ACGTNR", count=3, longest=rng.choice([8, 30]))
    queries = [edited(query, rng, "ACGT", rng.randrange(edits + 1)) for query in queries]
    more = rng.choice([{}, {}, {"iupac": True}, {"pam": "W"}, {"pam5": "NT"}, {"pam": "AT", "pam5": "A"}])
    if "pam" in more or "pam5" in more:  # or those letters would stand for the PAM
        queries = [query.strip("NR") for query in queries if not re.search("^.[NR]|[NR].$", query.strip("NR"))]
    check_edits(index, graph, queries, edits, **more)


@given(strategies.edge_lists(), strategies.build_options(), st.integers(1, 2), RANDOM)
def test_digraphs(drawn, options, edits, rng):
    names, edges, letters = drawn
    graph, index = naive.Digraph(names, edges), build_quietly(strategies.edge_list_text(names, edges), **options)
    check_edits(index, graph, strategies.queries(graph, rng, letters + "z", longest=8), edits, lambda vertex: [vertex])


def check_gaf(index, graph, queries, located, **options):
    """Each row's alignment spells its walk from its query, at the cost in the table."""
    found = rows(report(index, *queries, format="gaf", **options))
    assert [row[12] for row in found] == [f"NM:i:{row[-1]}" for row in located]
    for row, hit in zip(found, located, strict=True):
        sides = [(name, "+-"[mark == "<"]) for mark, name in re.findall(r"([<>])([^<>]+)", row[5])]
        spelled, at, edits = "", 0, 0
        for kind, text in re.findall(r"([-+:*])([^-+:*]+)", row[14][5:]):
            spelled += row[0][at : at + int(text)] if kind == ":" else {"*": text[0], "+": "", "-": text}[kind].upper()
            at += int(text) if kind == ":" else {"*": 1, "+": len(text), "-": 0}[kind]
            edits += {":": 0, "*": 1}.get(kind, len(text))
        assert (at, edits, int(row[8]) - int(row[7])) == (len(row[0]), int(hit[-1]), len(spelled))
        assert (
            sides[-1] == tuple(hit[1:3]) and int(row[6]) - int(row[8]) == len(graph.text[sides[-1]]) - int(hit[3]) - 1
        )
        if not any(link[4] for link in graph.links):
            assert "".join(map(graph.text.get, sides))[int(row[7]) : int(row[8])] == spelled


def check_bed(index, graph, queries, edits, **options):
    """BED has the occurrences, the matrix counts them, and --carriers names exactly the paths that have any."""
    for query in queries:
        wanted = graph.occurrences_with_edits(query, edits, **options)
        found = rows(report(index, query, edits=edits, format="bed", **options))
        assert found == [
            [name, str(start), str(stop), query, str(cost), way] for name, start, stop, cost, way in wanted
        ]
        counts = [str(sum(row[0] == name for row in found)) for name in graph.paths]
        assert rows(report(index, query, edits=edits, format="matrix", **options)) == [[query, *counts]]
        carried = rows(report(index, query, edits=edits, carriers=True, **options))
        assert {name for row in carried for name in row[-1].split(",")} - {"*"} == {row[0] for row in found}


@given(st.booleans(), st.data(), st.integers(1, 3), RANDOM)
def test_alignments_and_paths(protein, data, edits, rng):
    graph = data.draw(strategies.sequence_graphs(overlaps=rng.random() < 0.6, protein=protein))
    index = build_quietly(graph.gfa(), alphabet="protein" if protein else "dna", compact=rng.random() < 0.5)
    queries = strategies.queries(graph, rng, "EF" if protein else "ACGT", count=2, longest=16)
    queries = [
        each for query in queries if len(each := edited(query, rng, "EF" if protein else "ACGT", edits)) > edits + 1
    ]
    located = check_edits(index, graph, queries, edits)
    if not any("a" in text for text in graph.segments.values()):  # cs is in lower case
        check_gaf(index, graph, queries, located, edits=edits)
    check_bed(index, graph, queries, edits)
    if not protein:
        check_bed(index, graph, queries, edits, **rng.choice([{"pam": "W"}, {"pam5": "NT"}, {"pam": "A", "pam5": "T"}]))


@pytest.mark.parametrize("seed", range(4))
def test_genes_on_paths_through_repeats(seed):
    """Several slices long, with a budget on either side of the widest band."""
    rng = random.Random(seed)
    graph = repetitive_graph(rng, 400)
    index, text = build_quietly(graph.gfa(), compact=seed > 1), graph.pieces(graph.paths["p0"])[-1][1]
    start, edits = rng.randrange(200), (9, 25)[seed % 2]
    queries = [edited(text[start : start + 130].replace("N", "A"), rng, "ACGT", 6)]
    check_gaf(index, graph, queries, check_edits(index, graph, queries, edits), edits=edits)
    check_bed(index, graph, queries, edits)


def test_one_copy_counts_once_and_exact_copies_stay_apart():
    index = build(">r\nGGTTGACACACACACACTTGGATCCAGTAAGCT\n")
    assert [row[1:3] for row in rows(report(index, "ACACACACAC", edits=1, format="bed")) if row[4] == "0"] == [
        ["5", "15"],
        ["7", "17"],
    ]
    assert rows(report(index, "TTGGATCCAGTAAC", edits=1, format="bed")) == [
        ["r", "17", "31", "TTGGATCCAGTAAC", "1", "+"]
    ]


def test_a_carrier_is_named_at_a_better_vertex_that_it_does_not_pass():
    graph = "S a GGCATCGATTCAG / S b T / S c CACTT / L a + b + 0M / L b + c + 0M / L a + c + 0M"
    index = build(tabs(f"{graph} / P x a+,b+,c+ * / P y a+,c+ *"))
    found = rows(report(index, "CATCGATTCAGT", edits=1, carriers=True))
    assert [row[1:] for row in found] == [["b", "+", "0", "0", "2", "x,y"]]


@pytest.mark.parametrize("seed", range(6))
def test_seeds_of_every_plan_find_all(seed):
    """The graph is large enough for pieces with errors to pay."""
    rng = random.Random(seed)
    graph = repetitive_graph(rng, 700)
    index = build_quietly(graph.gfa(), compact=bool(seed % 2))
    for longest, edits in (14, 2), (24, 4), (60, 5):
        walks = [query for query in strategies.queries(graph, rng, "ACGT", 30, longest) if len(query) > longest // 2]
        queries = [edited(query, rng, "ACGT", rng.randint(0, edits)) for query in walks[:2]]
        check_gaf(index, graph, queries, check_edits(index, graph, queries, edits), edits=edits)
        check_edits(index, graph, queries[:1], edits - 1, **rng.choice([{"pam": "NG"}, {"pam5": "TV"}]))
        for query in queries:
            matched, costs = graph.longest(query, edits)
            hits = index.locate(query, mismatches=edits, prefix=True)
            assert {(hit.segment, hit.strand, hit.offset): hit.mismatches for hit in hits} == costs
            assert index.query(query, mismatches=edits).matched == matched == hits[0].end


@pytest.mark.parametrize(("edits", "alleles", "compact"), [(3, 2, False), (9, 3, True), (20, 9, False), (21, 2, True)])
def test_long_queries_through_dense_variants(edits, alleles, compact):
    """Up to the widest band and past it, and up to more walks than are swept at once."""
    rng, segments, links, last = random.Random(edits), {}, [], []
    for site in range(40):
        sizes = [rng.randint(3, 14)] if site % 2 else rng.choices([1, 1, 1, 2, 3, 6], k=alleles)
        names = {f"{site}.{i}": "".join(rng.choices("ACGT", k=size)) for i, size in enumerate(sizes)}
        links += [(tail, "+", head, "+", 0) for tail in last for head in names]
        segments, last = segments | names, list(names)
    graph = naive.SequenceGraph(segments, links)
    walks = [walk for walk in strategies.queries(graph, rng, "ACGT", 60, 170) if graph.longest(walk)[0] == len(walk)]
    walks = sorted(walks, key=len)[-2:]
    queries = [edited(walk, rng, "ACGT", edits // 2) for walk in walks]
    assert check_edits(build(graph.gfa(), compact=compact), graph, queries, edits)


@pytest.mark.parametrize("mismatches", [1, 2, 3])
def test_short_queries_in_a_repeat(mismatches):
    rng = random.Random(mismatches)
    unit = "".join(rng.choices("ACGT", k=20))
    text = "".join(edited(unit, rng, "ACGT", 2) for _ in range(300)) + "".join(rng.choices("ACGT", k=500))
    graph, queries = naive.SequenceGraph({"a": text}, []), [unit[2:16], text[-40:-26], unit[5:18] + "N"]
    wanted = [[q, *map(str, v), str(cost)] for q in queries for v, cost in graph.spans(q, mismatches=mismatches)[0][2]]
    assert rows(report(build(graph.gfa()), *queries, mismatches=mismatches)) == wanted != []


@given(strategies.sequence_graphs(), strategies.build_options(), st.integers(0, 3), RANDOM)
def test_a_pam_takes_no_mismatch(graph, options, mismatches, rng):
    index, pam, first = build_quietly(graph.gfa(), **options), rng.choice(["T", "NW", "AAY"]), rng.random() < 0.5
    for query in filter(None, strategies.queries(graph, rng, "ACGT", count=3, longest=9)):
        whole, fixed = (pam + query, slice(len(pam))) if first else (query + pam, slice(len(query), None))
        mode, ends = {"mismatches": mismatches, "pam5" if first else "pam": pam}, {}
        for walk in graph.walks(whole, mismatches, True) if len(graph.rank) < 30 and len(whole) < 7 else ():
            spelled = "".join(graph.text[vertex[:2]][vertex[2]] for vertex in walk)
            if not naive.distance(spelled[fixed], pam, True):
                ends[walk[-1]] = min(ends.get(walk[-1], 9), naive.distance(spelled, whole, True))
        if len(graph.rank) < 30 and len(whole) < 7:
            assert {
                (hit.segment, hit.strand, hit.offset): hit.mismatches for hit in index.locate(query, **mode)
            } == ends
        wanted = []
        for name, start, stop, cost, strand in graph.occurrences(whole, mismatches, True):
            text = "".join(text for _, text in graph.pieces(graph.paths[name]))[start:stop]
            if not naive.distance((text if strand == "+" else naive.reverse_complement(text))[fixed], pam, True):
                wanted.append([name, str(start), str(stop), query, str(cost), strand])
        assert rows(report(index, query, format="bed", **mode)) == wanted


@pytest.mark.filterwarnings("ignore::nength_cli.NengthWarning")
@given(strategies.sequence_graphs(most=4), st.integers(0, 6), RANDOM)
def test_max_hits_keeps_the_best_rows_in_their_order(graph, most, rng):
    index = build_quietly(graph.gfa())
    (query,) = strategies.queries(graph, rng, "ACGT", count=1, longest=5)
    for options, column in (
        ({}, -1),
        ({"kmers": 2}, -1),
        ({"format": "bed"}, 4),
        ({"format": "gaf", "all_walks": True}, 12),
    ):
        every = rows(report(index, query, mismatches=2, max_hits=10**6, **options))
        best = sorted(sorted(range(len(every)), key=lambda i: every[i][column])[:most])
        assert rows(report(index, query, mismatches=2, max_hits=most, **options)) == [every[i] for i in best]


@given(strategies.sequence_graphs(), strategies.build_options(), st.integers(1, 9), RANDOM)
def test_kmers_found_and_filtered(graph, options, k, rng):
    index, queries = build_quietly(graph.gfa(), **options), strategies.queries(graph, rng, "ACGTNr", longest=40)
    mode, share = rng.choice([{}, {}, {"mismatches": 1}]), rng.choice([0.3, 0.5, 1])
    spans = [graph.spans(query.upper(), kmers=k, **mode) for query in queries]
    counts = [(len(each), sum(bool(hits) for *_, hits in each)) for each in spans]
    assert rows(report(index, *queries, kmers=k, summary=True, **mode)) == [
        [query, str(len(query)), str(total), str(found)] for query, (total, found) in zip(queries, counts, strict=True)
    ]
    records = [f">{'x' * i}\n{query}\n" for i, query in enumerate(queries)]
    for fraction in None, share:
        index.filter(write("reads", "".join(records)), kept := io.BytesIO(), kmers=k, min_fraction=fraction, **mode)
        wanted = [found > 0 and found >= total * (fraction or 0) for total, found in counts]
        assert kept.getvalue().decode() == "".join(record for record, keep in zip(records, wanted, strict=True) if keep)


def test_a_percentage_is_of_each_query():
    index = build(TOY)
    assert [index.query(query, edits="10%").hits for query in ("ACGTTGTAGC", "CGTTGTAGC")] == [1, 0]


@pytest.mark.parametrize("compact", [False, True])
def test_a_percentage_may_be_hundreds_of_edits(compact):
    rng = random.Random(1)
    text = "".join(rng.choices("ACGT", k=4000))
    gene = "".join(base if at % 10 != 5 else "ACGT"["CGTA".index(base)] for at, base in enumerate(text[500:3500]))
    index = build(f">a\n{text}\n", compact=compact)
    assert rows(report(index, gene, edits="11%", format="bed")) == [["a", "500", "3500", gene, "300", "+"]]
    assert rows(report(index, gene, edits="11%", format="gaf", best=True))[0][12] == "NM:i:300"
    assert rows(report(index, gene, edits="9%", format="matrix")) == [[gene, "0"]]


def test_cs_has_only_bases_and_n():
    assert rows(report(build(TOY), "ACRTUGTTUG", mismatches=2, format="gaf"))[0][14] == "cs:Z::2*gn:5*at:1"


@pytest.mark.parametrize(
    "options",
    [
        {"edits": 1, "mismatches": 1},
        {"edits": "x"},
        {"edits": 256},
        {"edits": 1, "mems": 5},
        {"edits": 1, "format": "gaf", "all_walks": True},
        {"best": True},
        {"pam": "NXG"},
        {"pam": "NGG", "kmers": 3},
        {"summary": True},
    ],
)
def test_options_with_no_meaning(options):
    with pytest.raises(UsageError):
        report(build(TOY), "ACGT", **options)


def test_a_query_past_the_work_limit_is_named(monkeypatch):
    monkeypatch.setattr("nength_cli.limits.SEARCH_STEPS", 10)
    monkeypatch.setattr("nength_cli.limits.SEARCH_STEPS_PER_LETTER", 1)
    with pytest.raises(NengthError, match="'AAAAAAAAAAAA' has too many ways"):
        report(build(f">a\n{'A' * 5000}\n"), "A" * 12, edits=1)
    with pytest.warns(NengthWarning, match="cut at 1"):
        build(TOY).locate("T", max_hits=1)


def test_an_alignment_through_a_tangle_is_found_in_bounded_memory(monkeypatch):
    rng = random.Random(1)
    text = "".join(rng.choices("ACGT", k=900))
    graph, query = naive.SequenceGraph({"a": text}, []), edited(text[50:850], rng, "ACGT", 60)
    monkeypatch.setattr("nength_cli.limits.ALIGNMENT_FRONTS", 900)
    index = build(graph.gfa())
    check_gaf(index, graph, [query], rows(report(index, query, edits=60, best=True)), edits=60, best=True)
    monkeypatch.setattr("nength_cli.limits.ALIGNMENT_FRONTS", 20)
    with pytest.raises(NengthError, match="too many ways"):
        report(build(graph.gfa()), query, edits=60, format="gaf")
