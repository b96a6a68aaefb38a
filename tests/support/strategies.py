"""Random graphs, build options, queries and modes."""

import naive
from hypothesis import strategies as st

from nength_cli.transform.options import Tuning


@st.composite
def edge_lists(draw, most=9):
    letters = draw(st.sampled_from(["a", "ab", "ACGT", "N#$aAé→𝄞"]))
    names = [f"v{i}" for i in range(draw(st.integers(1, most)))]
    edge = st.tuples(st.sampled_from(names), st.sampled_from(names), st.sampled_from(letters))
    return names, draw(st.lists(edge, max_size=3 * len(names), unique=True)), letters


def edge_list_text(names, edges):
    return "".join("\t".join(entry) + "\n" for entry in [*((name,) for name in names), *edges])


@st.composite
def sequence_graphs(draw, overlaps=True, protein=False, most=7):
    rng = draw(st.randoms(use_true_random=True))
    letters = rng.choice(["EF", "EFLPQaN"] if protein else ["AT", "AAAT", "ACGT", "AACCGGTTN", "AATTN"])
    lengths = rng.choice([[1], [0, 1, 2, 3], [1, 2, 3, 5, 8], [2, 70, 130]] if overlaps else [[1], [1, 2, 3, 5]])
    names = [f"s{i}" for i in range(draw(st.integers(1, most)))]
    segments = {name: "".join(rng.choices(letters, k=rng.choice(lengths))) for name in names}
    plain = naive.SequenceGraph(segments, [], protein=protein)
    sides, links = list(plain.text), {}
    for _ in range(draw(st.integers(0, 3 * len(names)))):
        tail, head = rng.choice(sides), rng.choice(sides)
        exact = [size for size in range(9 if overlaps else 1) if plain.is_exact(tail, head, size)]
        overlap = rng.randrange(4) if overlaps and rng.random() < 0.1 else rng.choice(exact)
        twin = head[0], naive.FLIP[head[1]], tail[0], naive.FLIP[tail[1]], overlap
        links.setdefault(min((*tail, *head, overlap), twin), rng.choice([(*tail, *head, overlap), twin]))
    graph = naive.SequenceGraph(segments, list(links.values()), protein=protein)
    # test_path_coordinates.py has the steps over an overlap that is not exact.
    overlapping = {(link[:2], link[2:4]) for link in links.values() if link[4]}
    overlapping |= {
        ((b, naive.FLIP[b_strand]), (a, naive.FLIP[a_strand])) for (a, a_strand), (b, b_strand) in overlapping
    }
    for number in range(rng.randint(1, 3)):
        steps = [rng.choice(sides)]
        for _ in range(rng.randrange(8)):
            heads = sorted(head for head, _ in graph.onward[steps[-1]])
            apart = [side for side in sides if (steps[-1], side) not in overlapping]
            choices = heads if heads and rng.random() < 0.9 else apart
            steps += [rng.choice(choices)] if choices else []
        graph.paths[f"p{number}"] = steps
    return graph


tunings = st.builds(
    Tuning,
    least_bits=st.sampled_from([0, 0, 33, 40]),
    depth=st.integers(0, 8),
    longest_string=st.sampled_from([1 << 12, 1 << 12, 8, 9, 40]),
    context_budgets=st.sampled_from([(2048, 0), (2048, 0), (5, 0), (0,)]),
)


def computed_options():
    return st.fixed_dictionaries({"compact": st.just(True), "tuning": tunings, "threads": st.integers(1, 2)})


@st.composite
def build_options(draw):
    if draw(st.booleans()):
        return draw(computed_options())
    options = draw(
        st.sampled_from(
            [{}, {}, {"compact": True, "rows": "stored"}, {"states": "walks"}, {"states": "walks", "compact": True}]
        )
    )
    if "states" in options:
        return options | {"sentinels": draw(st.sampled_from([2, 3, 4, 16]))}
    return options | {"max_states": draw(st.one_of(st.none(), st.integers(0, 25)))}


def modes(iupac=True):
    parts = st.one_of(
        st.sampled_from([{}, {"prefix": True}]),
        st.integers(1, 6).map(lambda k: {"kmers": k}),
        st.integers(1, 6).map(lambda least: {"mems": least}),
    )
    tolerances = [{}, {}, {"mismatches": 0}, {"mismatches": 1}, {"mismatches": 2}]
    tolerances += [{"iupac": True}, {"iupac": True, "mismatches": 1}] * iupac
    return st.builds(lambda part, tolerance: part | tolerance, parts, st.sampled_from(tolerances))


def queries(graph, rng, letters, count=6, longest=24):
    """Random walks, which here and there jump or take a wrong letter."""
    found, tails, edges = [], list(graph.out), {tail: sorted(out) for tail, out in graph.out.items()}
    for _ in range(count):
        query, vertex, slips = "", None, rng.choice([0, 0.05, 0.2])
        for _ in range(rng.randint(0, longest) if tails else 0):
            if not graph.out.get(vertex):
                if query and not slips:
                    break
                vertex = rng.choice(tails)
            label, vertex = rng.choice(edges[vertex])
            query += rng.choice(letters) if rng.random() < slips else label
        found.append(query)
    return found


def repetitive_graph(rng, size):
    """Copies of a few repeats, with satellites, runs of one base and of N, variants, and links to anywhere."""
    repeats = ["".join(rng.choices("ACGT", k=length)) for length in (1, 2, 37, 90)]
    genome = ""
    while len(genome) < size:
        copy = rng.choice(repeats) * rng.choice([1, 1, 30]) + "".join(rng.choices("ACGT", k=rng.choice([0, 50])))
        genome += "".join(rng.choice("ACGTN") if rng.random() < 0.004 else base for base in copy)
    cuts = sorted({0, len(genome), *rng.sample(range(len(genome)), size // rng.choice([3, 30, 1000]))})
    segments = {f"s{i}": genome[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)}
    names, links = list(segments), []
    for i in range(len(names) - 1):
        links.append((names[i], "+", names[i + 1], "+", 0))
        if rng.random() < 0.4 and i + 2 < len(names):
            segments[f"v{i}"] = "".join(rng.choices("ACGT", k=rng.choice([1, 1, 3, 20])))
            links += [(names[i], "+", f"v{i}", "+", 0), (f"v{i}", "+", names[i + rng.choice([1, 2])], "+", 0)]
        if rng.random() < 0.05:
            links.append((names[i], "+", rng.choice(names), rng.choice("+-"), 0))
    return naive.SequenceGraph(segments, links, {"p0": [(name, "+") for name in names]})
