"""The formats of `locate`, and what sets each apart. The report of each is the kernel of its name in this folder."""

from typing import NamedTuple

from nength_cli.index.samples import GROUPINGS


class Format(NamedTuple):
    has_header: bool = False
    is_table: bool = False  # `query` has it too, and options add columns to it
    on_paths: bool = False
    sums: bool = False  # a row adds up several matches
    by: tuple[str, ...] = ()


FORMATS = {
    "tsv": Format(has_header=True, is_table=True),
    "jsonl": Format(is_table=True),
    "gaf": Format(),
    "fasta": Format(),
    "bed": Format(on_paths=True),
    "bandage": Format(sums=True),
    "matrix": Format(has_header=True, on_paths=True, sums=True, by=GROUPINGS),
    "coverage": Format(has_header=True, sums=True, by=("segment", "link")),
}
TABLE_FORMATS = tuple(name for name, each in FORMATS.items() if each.is_table)
