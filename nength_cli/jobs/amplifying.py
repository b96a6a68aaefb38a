"""`pcr`."""

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from nength_cli.errors import UsageError
from nength_cli.formats.reads.primers import read_primers
from nength_cli.formats.streams.inputs import open_input
from nength_cli.haplotypes.catalogue import catalogue
from nength_cli.haplotypes.pcr import Amplifier, Conditions, products_of
from nength_cli.haplotypes.stretches import Stretch, fasta_of
from nength_cli.index.stored import StoredIndex
from nength_cli.jobs.searching import warn_of_lone_shard
from nength_cli.progress import progress

_HEADER = b"#path\tstart\tend\tpair\tmismatches\tstrand\tlength\n"


class Amplified(NamedTuple):
    pairs: int
    productive: int  # pairs with a product
    products: int


def amplify(
    indexes: Sequence[StoredIndex],
    primers: str,
    conditions: Conditions,
    kind: str,
    patterns: Sequence[str],
    absolute: bool,
    file: BinaryIO,
) -> Amplified:
    if kind not in ("tsv", "fasta"):
        raise UsageError("--format is tsv or fasta")
    conditions.check(indexes[0].description.alphabet)
    entries = catalogue(indexes, "`pcr`", patterns, absolute)
    with open_input(primers) as source:
        pairs = read_primers(source)
    warn_of_lone_shard(indexes)
    amplifiers = [Amplifier(index, entries, conditions) for index in indexes if index.description.paths]
    file.write(_HEADER if kind == "tsv" else b"")
    productive = total = 0
    with progress("amplifying", "pairs", len(pairs)) as advance:
        for pair in pairs:
            before = total
            for path, start, stop, minus, mismatches in products_of(amplifiers, pair):
                entry, total = entries[path], total + 1
                start, stop = entry.origin + start, entry.origin + stop
                if kind == "tsv":
                    row = entry.name, start, stop, pair.name, mismatches, b"+-"[minus], stop - start
                    file.write(b"%b\t%d\t%d\t%b\t%d\t%c\t%d\n" % row)
                else:
                    title = b"%b:%d-%d%b %b" % (entry.name, start + 1, stop, b"/rc" * minus, pair.name)
                    file.writelines(fasta_of(Stretch(title, [entry], start, stop, bool(minus))))
            productive += total > before
            advance(1)
    return Amplified(len(pairs), productive, total)
