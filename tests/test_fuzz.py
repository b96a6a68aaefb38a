"""A short seeded run of fuzzing.py, with what must hold for whatever input is accepted."""

import fuzzing
import pytest
from helpers import build_quietly, inverted
from hypothesis import given
from hypothesis import strategies as st

from nength_cli.index.stored import StoredIndex


@given(st.integers(0, len(fuzzing.GRAPHS) - 1), fuzzing.text_edits, st.booleans())
def test_graphs(which, edits, compact):
    index = fuzzing.fuzz_graph(which, edits, compact)
    assert index or edits
    if index:
        index.verify()
        fuzzing.search_every_way(index)
        fuzzing.align_every_way(index)
        facts = index.info()
        kind = (
            {"format": "edgelist"}
            if facts["alphabet"] == "labels"
            else {"format": "gfa", "alphabet": facts["alphabet"]}
        )
        with fuzzing.refusals_allowed():
            again = build_quietly(inverted(index), compact=compact, **kind).info()
            assert [again[key] for key in ("vertices", "edges", "spanners")] == [
                facts[key] for key in ("vertices", "edges", "spanners")
            ]


@given(st.integers(0, len(fuzzing.GRAPHS) - 1), fuzzing.text_edits)
def test_the_scanner(which, edits):
    with_kernel, without = fuzzing.read_both_ways(fuzzing.edited(fuzzing.GRAPHS[which].encode(), edits))
    assert with_kernel == without


@given(st.integers(0, len(fuzzing.GBZS) - 1), st.just([]) | fuzzing.byte_edits)
def test_gbz(which, edits):
    index = fuzzing.fuzz_gbz(which, edits)
    assert index or edits
    if index:
        index.verify()
        assert inverted(index).count("\n") > 2


@given(st.integers(0, len(fuzzing.READS) - 1), fuzzing.text_edits, st.sampled_from([0, 6, 9, 13]))
def test_reads(which, edits, index_number):
    counts = fuzzing.fuzz_reads(which, edits, index_number)
    assert counts[0] == counts[1] if counts else edits


@given(st.integers(0, fuzzing.INDEXES - 1), fuzzing.byte_edits)
def test_indexes(which, edits):
    sound = fuzzing.sound_indexes()[which]
    changed = fuzzing.damaged(sound, edits)
    assert fuzzing.fuzz_index(changed) or changed != sound


@pytest.mark.parametrize("which", [0, 1, 2, 4, 6, 7, 9, 10, 13, 16])
def test_every_fact_in_a_description_may_be_false(which):
    sound = fuzzing.sound_indexes()[which]
    facts = StoredIndex("index", sound).description
    accepted = set()
    for name, true in facts._asdict().items():
        lies = ["", "A", "dna", "protein", "labels", "arcs", "walks"]
        if not isinstance(true, str):
            lies = [not true] if isinstance(true, bool) else [0, 1, (true or 1) - 1, (true or 1) + 1, 2**31 - 1]
        for lie in lies:
            if lie != true and fuzzing.fuzz_index(fuzzing.redescribed(sound, **{name: lie})):
                accepted.add(name)
    assert not accepted & {"alphabet", "states", "frontier", "split", "shard", "shards"}
    assert facts.alphabet == "dna" or "jump_depth" not in accepted


def test_partial_results():
    sound = fuzzing.sound_partials()

    @given(fuzzing.text_edits)
    def merge(edits):
        assert fuzzing.fuzz_partial(sound, edits) in ([len(fuzzing.QUERIES)] + [None] * bool(edits))

    merge()
