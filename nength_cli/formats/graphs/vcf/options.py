"""Which variants to read."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from nength_cli.errors import UsageError
from nength_cli.formats.streams.inputs import open_input


class Variants(NamedTuple):
    files: Sequence[str] = ()
    samples: Sequence[str] | None = None  # all of them
    pass_only: bool = False

    def check(self, with_paths: bool) -> None:
        if not self.files and (self.samples is not None or self.pass_only):
            raise UsageError("--samples and --pass-only choose among the variants of --vcf; give that too")
        if self.samples and not with_paths:
            raise UsageError("--samples chooses the paths, and --no-paths leaves out all of them")


def samples_named(given: str) -> list[str]:
    """A list with commas, or a file with one in the first column of each line."""
    if given != "-" and not os.path.exists(given):
        return [name for name in given.split(",") if name]
    with open_input(given) as source:
        lines = (re.split(rb"[\t,]", line)[0].strip() for line in source.lines())
        return [line.decode(errors="replace") for line in lines if line and not line.startswith(b"#")]
