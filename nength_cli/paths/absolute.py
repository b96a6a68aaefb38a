"""--absolute: a path that is named as a range of a sequence, in the coordinates of that sequence."""

import re
from array import array
from itertools import accumulate

from nength_cli.errors import DamagedIndexError, counted, shown, warn
from nength_cli.index._names import encode_names
from nength_cli.index._paths import Paths
from nength_cli.index.stored import StoredIndex

_RANGE = re.compile(rb"(.+?)(?::(\d{1,18})-(\d{1,18})|\[(\d{1,18})(?:-(\d{1,18}))?\])")


def absolute_paths(index: StoredIndex) -> Paths:
    sections, description = index.path_sections
    facts, names, unsure = array("Q", bytes(sections["path_facts"])), [], []  # PathFacts in index/layout.pxd
    if len(facts) < 4 * description.paths:
        raise DamagedIndexError("section path_facts is too short for the graph")
    for path, name in enumerate(index.path_names):
        parts = _RANGE.fullmatch(name)
        names.append(parts[1] if parts else name)
        if parts:
            start, end, length = int(parts[2] or parts[4]), parts[3] or parts[5], facts[4 * path + 1]
            if end and start and int(end) - start + 1 == length:
                start -= 1
            elif end and int(end) - start != length:
                unsure.append(name)
            facts[4 * path] = (facts[4 * path] + start) % 2**64
    if unsure:
        warn(
            f"the range in the name of {counted(len(unsure), 'path')}, first {shown(unsure[0])}, is not as long as "
            "the path; --absolute takes it to count from 0"
        )
    encoded = encode_names(b"".join(names), array("Q", accumulate(map(len, names), initial=0)), len(names), True)
    assert encoded
    changed = {"path_names": memoryview(encoded[0]), "path_name_blocks": memoryview(encoded[1])}
    return Paths({**sections, **changed, "path_facts": memoryview(facts).cast("B")}, description, index.segments)
