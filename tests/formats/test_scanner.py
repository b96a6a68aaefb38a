"""The kernel that reads the bulk of a GFA gives what Python gives without it."""

import fuzzing
import strategies
from hypothesis import given
from hypothesis import strategies as st

NAMES = ["0", "1", "2", "02", "7", "4097", "70000", "12345678", "123456789", "1234567890", "9" * 19, "a b", "x-", "x,y"]


@given(strategies.sequence_graphs(), st.randoms(use_true_random=True), st.just([]) | fuzzing.text_edits)
def test_the_kernel_and_python_agree(graph, rng, edits):
    names = dict(zip(graph.segments, rng.sample(NAMES, len(graph.segments)), strict=True))
    tags = ["", "", "\tLN:i:3", "\tSN:Z:c\tSO:i:2", "\t", " "]
    lines = [f"S\t{names[name]}\t{text or '*'}\tLN:i:{len(text)}" for name, text in graph.segments.items()]
    for a, a_strand, b, b_strand, overlap in graph.links:
        cigar = rng.choice([f"{overlap}M", f"{overlap}M", f"0{overlap}M", "*", "1M1I", "4294967296M"])
        lines.append(f"L\t{names[a]}\t{a_strand}\t{names[b]}\t{b_strand}\t{cigar}")
    for name, steps in graph.paths.items():
        lines.append(f"P\t{name}\t{','.join(names[step] + strand for step, strand in 3 * steps)}\t*")
        lines.append(f"W\t{name}\t1\tc\t0\t9\t{''.join('<>'[s == '+'] + names[step] for step, s in 3 * steps)}")
    text = rng.choice(["\n", "\r\n"]).join(line + rng.choice(tags) for line in rng.sample(lines, len(lines)))
    with_kernel, without = fuzzing.read_both_ways(fuzzing.edited(text.encode(), edits))
    assert with_kernel == without
    assert edits or isinstance(with_kernel[0], bytes)


def test_a_number_is_one_name_wherever_it_is_kept():
    """A number that is far from the others goes into the hash table, and is later within reach of the array."""
    names = [1, 90_000, *range(2, 9000)]
    text = "".join(f"S\t{name}\tA\n" for name in names) + "W\ts\t1\tc\t0\t9\t>90000<8999>90000>1>90000>2\n"
    assert [found for found, _ in fuzzing.read_both_ways(text.encode())] == [text.encode()] * 2
