"""The kernels' own sorts, heap, numbers and table, beside Python's."""

import random

from hypothesis import given
from hypothesis import strategies as st

from nength_cli.native._memo import Memo

RANDOM = st.randoms(use_true_random=True)


@given(RANDOM)
def test_sorts_and_the_heap(probes, rng):
    bits, low = rng.choice([3, 12, 40, 64]), rng.choice([0, 2, 30])
    keys = [rng.getrandbits(bits) for _ in range(rng.choice([0, 5, 41, 700]))]
    assert probes.sorted_keys(keys) == probes.through_heap(keys) == sorted(keys)
    assert probes.sorted_keys(keys, low) == sorted(keys, key=lambda key: key >> low)


def test_numbers_as_text(probes):
    for number in [10**power + near for power in range(20) for near in (-1, 0, 1)] + [*range(0, 10**8, 99_991)]:
        assert probes.digits(number) == b"%d" % number


def test_the_table_grows_and_is_wiped(probes):
    memo, rng = Memo(), random.Random(1)
    for size in 3000, 10, 5000:
        known = {}
        for value in range(size):
            key = rng.randrange(60), rng.randrange(60) << 40
            assert probes.noted(memo, *key, value) == (known.get(key), known.setdefault(key, value))
        probes.wiped(memo)
