"""The reference of an index: which paths it is, and the names and lengths that their sequences have in SAM."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from nength_cli.errors import UsageError, counted, shown, warn
from nength_cli.index._stretches import extent
from nength_cli.index.samples import group_of, some_of
from nength_cli.index.stored import StoredIndex

_NOT_IN_SAM = re.compile(rb"""^[*=]|[^!-~]|[\\,"'`()\[\]{}<>]""")


class Reference(NamedTuple):
    sequences: dict[bytes, list[int]]  # each one's paths, which are its fragments
    lengths: dict[bytes, int]

    def marks(self, paths: int) -> bytes:
        chosen = {path for fragments in self.sequences.values() for path in fragments}
        return bytes(path in chosen for path in range(paths))


def sample_of(path: bytes) -> bytes:
    """Paths with no sample in their names count as one."""
    return group_of(path, "sample") if b"#" in path[1:] else b""


def sequence_of(path: bytes) -> bytes:
    return path.split(b"#", 2)[-1] if sample_of(path) else path


def default_sample(names: Sequence[bytes], stated: Sequence[bytes]) -> bytes | None:
    """`stated` are the samples of the header's RS tag."""
    samples = set(map(sample_of, names))
    return next((each for each in stated if each in samples), samples.pop() if len(samples) == 1 else None)


def reference_of(index: StoredIndex, asked: str | None, is_needed: bool) -> Reference:
    """If it is not needed it only gives distances, so the first haplotype will do, or none."""
    repeats = index.path_repeats
    names = {path: name for path, name in enumerate(index.path_names) if not repeats[path : path + 1].strip(b"\0")}
    samples = list(dict.fromkeys(map(sample_of, names.values())))
    wanted = default_sample(list(names.values()), index.reference_samples) if asked is None else os.fsencode(asked)
    if wanted is None and not is_needed:
        wanted = b"".join(samples[:1])
    chosen = [path for path, name in names.items() if wanted in (sample_of(name), group_of(name, "haplotype"), name)]
    if not chosen and (is_needed or asked is not None):
        raise UsageError(_no_reference(index, asked, samples))
    chosen = [path for path in chosen if group_of(names[path], "haplotype").endswith(b"#0")] or chosen
    sequences: dict[bytes, list[int]] = {}
    for path in chosen:
        fragments = sequences.setdefault(sequence_of(names[path]), [])
        if not fragments or names[fragments[0]] == names[path]:
            fragments.append(path)
        elif is_needed:
            haplotypes = some_of(group_of(names[each], "haplotype") for each in chosen)
            raise UsageError(
                f"the sample {shown(wanted or b'')} has several haplotypes ({haplotypes}); give one to --reference"
            )
    if is_needed:
        sequences = _named_for_sam(sequences)
    extents = {name: [extent(index.paths, path) for path in fragments] for name, fragments in sequences.items()}
    return Reference(sequences, {name: max(start + size for start, size, _ in each) for name, each in extents.items()})


def _no_reference(index: StoredIndex, asked: str | None, samples: list[bytes]) -> str:
    if not samples:
        cause = "was built with --no-paths" if index.description.no_paths else "has no paths"
        return f"SAM is on a reference, and {index.path} {cause}; write GAF"
    fault = (
        "SAM is on a reference, and the graph does not say which"
        if asked is None
        else f"no sample is named {shown(asked)}"
    )
    return f"{fault}; give --reference one of its {counted(len(samples), 'sample')}: {some_of(samples, 100)}"


def _named_for_sam(sequences: dict[bytes, list[int]]) -> dict[bytes, list[int]]:
    named: dict[bytes, list[int]] = {}
    for name, fragments in sequences.items():
        allowed = _NOT_IN_SAM.sub(b"_", name) or b"_"
        while allowed in named or (allowed != name and allowed in sequences):
            allowed += b"_"
        named[allowed] = fragments
    if changed := [name for name in named if name not in sequences]:
        names = counted(len(changed), "sequence name")
        warn(f"{names} with characters that SAM forbids got _ for them, first {shown(changed[0])}")
    return named
