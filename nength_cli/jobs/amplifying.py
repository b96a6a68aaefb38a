"""`pcr`."""

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from nength_cli.errors import UsageError, shown, warn
from nength_cli.formats.reads.primers import Pair, read_primers
from nength_cli.formats.streams.inputs import open_input
from nength_cli.haplotypes.catalogue import Entry, catalogue, has_paths
from nength_cli.haplotypes.pcr import Conditions, PathAmplifier
from nength_cli.haplotypes.stretches import Stretch, fasta_of
from nength_cli.haplotypes.walk_pcr import WalkAmplifier
from nength_cli.haplotypes.walks import check_walkable
from nength_cli.index.stored import StoredIndex, watched
from nength_cli.iupac import COMPLEMENTS
from nength_cli.jobs.searching import warn_of_lone_shard
from nength_cli.progress import progress

_PAIRS_TRIED = 5
_HEADER = b"#path\tstart\tend\tpair\tmismatches\tstrand\tlength\n"


class Amplified(NamedTuple):
    pairs: int
    productive: int  # pairs with a product
    products: int


@watched
def amplify(
    indexes: Sequence[StoredIndex],
    primers: str,
    conditions: Conditions,
    kind: str,
    patterns: Sequence[str],
    absolute: bool,
    walks: bool,
    file: BinaryIO,
) -> Amplified:
    if kind not in ("tsv", "fasta"):
        raise UsageError("--format is tsv or fasta")
    conditions.check(indexes[0].description.alphabet)
    if walks and (patterns or absolute):
        raise UsageError("--paths and --absolute are about paths, and --walks searches with none")
    on_paths = patterns or absolute or (has_paths(indexes) and not walks)
    entries = catalogue(indexes, "--paths", patterns, absolute) if on_paths else []
    with open_input(primers) as source:
        pairs = read_primers(source)
    warn_of_lone_shard(indexes)
    amplifier = _amplifier(indexes, entries, conditions)
    file.write(_HEADER if kind == "tsv" else b"")
    productive = total = 0
    with progress("amplifying", "pairs", len(pairs)) as advance:
        for pair in pairs:
            before = total
            for entry, start, stop, minus, mismatches in amplifier.products(pair):
                total += 1
                if kind == "tsv":
                    row = entry.name, start, stop, pair.name, mismatches, b"+-"[minus], stop - start
                    file.write(b"%b\t%d\t%d\t%b\t%d\t%c\t%d\n" % row)
                else:
                    title = b"%b:%d-%d%b %b" % (entry.name, start + 1, stop, b"/rc" * minus, pair.name)
                    file.writelines(fasta_of(Stretch(title, [entry], start, stop, bool(minus))))
            productive += total > before
            advance(1)
    if not total:
        _hint(indexes, entries, conditions, pairs[:_PAIRS_TRIED])
    return Amplified(len(pairs), productive, total)


def _amplifier(
    indexes: Sequence[StoredIndex], entries: list[Entry], conditions: Conditions
) -> PathAmplifier | WalkAmplifier:
    if entries:
        return PathAmplifier(indexes, entries, conditions)
    check_walkable(indexes, "`pcr`")
    return WalkAmplifier(indexes, conditions)


def _hint(indexes: Sequence[StoredIndex], entries: list[Entry], conditions: Conditions, pairs: list[Pair]) -> None:
    """Says why nothing was amplified, if one change would mend that."""
    turned = [pair._replace(reverse=pair.reverse.translate(COMPLEMENTS)[::-1]) for pair in pairs]
    longer = conditions._replace(max_length=max(10 * conditions.max_length, 50_000))
    everywhere = [entry._replace(wanted=True) for entry in entries]
    for cause, own_entries, own_conditions, own_pairs in (
        (f"a product longer than --max-length {conditions.max_length:,}", entries, longer, pairs),
        ("a product only on paths that --paths leaves out", everywhere, conditions, pairs * (everywhere != entries)),
        ("a product if its reverse primer is reverse-complemented; give both 5' to 3'", entries, conditions, turned),
    ):
        amplifier = _amplifier(indexes, own_entries, own_conditions)
        for pair in own_pairs:
            if min(map(len, pair[1:])) >= 12 and any(amplifier.products(pair)):
                warn(f"nothing was amplified, but {shown(pair.name)} has {cause}")
                return
