"""A seeded, human-like pangenome of any size: python -m benchmarks.pangenome --bases 1e8 > graph.gfa

Of the reference, 17% is copies of a long repeat, 10% copies of a short one, 3% duplications, 3% a satellite array
and 1% tandem repeats. There is a variant in every 130 bases. The haplotypes are the leaves of a random tree, drawn
anew for every 20 kb, and a variant is on one of its branches.
"""

import sys
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import click
import numpy as np
from numpy.typing import NDArray

from benchmarks.inputs import READ_LENGTH, reverse_complement

Array = NDArray[Any]

_BASES = np.frombuffer(b"ACGT", np.uint8)
_SPACING, _BLOCK, _SAMPLED = 130, 20_000, 4


class _Sites(NamedTuple):
    starts: Array  # in the reference
    stops: Array
    alleles: list[bytes]  # what the carriers have there


def _random(rng: np.random.Generator, size: int) -> Array:
    """With 40% G and C."""
    return np.frombuffer(b"AAACCGGTTT", np.uint8)[rng.integers(10, size=size, dtype=np.uint8)]


def _diverged(rng: np.random.Generator, bases: Array, rate: float) -> Array:
    copy, places = bases.copy(), rng.integers(len(bases), size=rng.binomial(len(bases), rate * 4 / 3))
    copy[places] = _BASES[rng.integers(4, size=len(places))]
    return copy


def _reference(rng: np.random.Generator, size: int, short: Array, long: Array) -> bytes:
    genome = _random(rng, size)

    def paste(piece: Array) -> None:
        text = piece[: size // 8].tobytes()
        at = int(rng.integers(size - len(text)))
        genome[at : at + len(text)] = np.frombuffer(reverse_complement(text) if at % 2 else text, np.uint8)

    for length in 100 + rng.geometric(1 / 900, int(0.17 * size / 1000)):
        paste(_diverged(rng, long[-length:], rng.uniform(0.02, 0.2)))
    for rate in rng.uniform(0.02, 0.16, int(0.1 * size / len(short))):
        paste(_diverged(rng, short, rate))
    for period in rng.choice([1, 2, 2, 4, 4, 30], int(0.01 * size / 143)):
        paste(_diverged(rng, np.tile(_random(rng, period), 20), 0.02))
    for at in rng.integers(size // 2, size=int(0.03 * size / 27_500)):
        paste(_diverged(rng, genome[at : at + rng.integers(5_000, 50_000)], rng.uniform(0.002, 0.05)))
    higher_order = _diverged(rng, np.tile(_random(rng, 171), 12), 0.15)
    paste(_diverged(rng, np.resize(higher_order, size * 3 // 100 + 1), 0.005))
    return genome.tobytes()


def _sites(rng: np.random.Generator, genome: bytes, short: Array) -> _Sites:
    """Of a hundred, 85 are SNPs and the rest short indels. One in 300 inserts the short repeat."""
    count = len(genome) // _SPACING
    kinds = rng.choice(4, count, p=[0.85, 0.075, 0.0717, 0.0033])
    sizes = np.minimum(rng.geometric(0.35, count), 30)
    removed = np.choose(kinds, [1, sizes, 0, 0])
    stops = np.cumsum(rng.geometric(1 / (_SPACING - 1), count) + removed)
    inside = stops < len(genome)
    starts, novel = (stops - removed)[inside], _random(rng, count + 30).tobytes()
    swaps = [bytes.maketrans(b"ACGT", order) for order in (b"GTAC", b"GTAC", b"CATG", b"TGCA")]
    alleles = []
    for i, (start, kind, size) in enumerate(zip(starts.tolist(), kinds.tolist(), sizes.tolist(), strict=False)):
        if kind == 0:
            alleles.append(genome[start : start + 1].translate(swaps[i % 4]))
        else:
            alleles.append(_diverged(rng, short, 0.02).tobytes() if kind == 3 else novel[i : i + size * (kind - 1)])
    return _Sites(starts, stops[inside], alleles)


def _carriers(rng: np.random.Generator, starts: Array, leaves: int) -> Iterator[Array]:
    """For each leaf, a mask of its variants. A branch is found by walking down from the root for a random depth."""
    blocks = starts // _BLOCK
    cuts = rng.random((int(blocks.max(initial=0)) + 1, leaves))
    low, high, depths = np.zeros(len(starts), int), np.full(len(starts), leaves), rng.integers(1, 9, len(starts))
    for depth in range(8):
        middle = np.minimum(low + 1 + (cuts[blocks, (low + high) // 2 % leaves] * (high - low - 1)).astype(int), high)
        going, left = (depths > depth) & (high - low > 1), rng.random(len(starts)) < 0.5
        low, high = np.where(going & ~left, middle, low), np.where(going & left, middle, high)
    for places in rng.random((leaves, len(cuts))).argsort(axis=0):
        yield (low <= places[blocks]) & (places[blocks] < high)


def _segments(genome: bytes, sites: _Sites) -> list[bytes]:
    """What all share, the reference's allele and the other allele, in turn. An empty allele is no segment."""
    pieces, last = [], 0
    for start, stop, allele in zip(sites.starts.tolist(), sites.stops.tolist(), sites.alleles, strict=True):
        pieces += genome[last:start], genome[start:stop], allele
        last = stop
    return [*pieces, genome[last:]]


def _graph_lines(pieces: list[bytes], names: list[int]) -> Iterator[bytes]:
    yield from (b"S\t%d\t%b\n" % pair for pair in zip(names, pieces, strict=True) if pair[1])
    for i in range(0, len(pieces) - 1, 3):
        for allele in i + 1, i + 2:
            if pieces[allele]:
                yield b"L\t%d\t+\t%d\t+\t0M\n" % (names[i], names[allele])
            yield b"L\t%d\t+\t%d\t+\t0M\n" % (names[allele if pieces[allele] else i], names[i + 3])


def _reads(rng: np.random.Generator, path: bytes, sequence: bytes, count: int) -> Iterator[bytes]:
    """Each is named after its path, start and strand."""
    for i, start in enumerate(rng.integers(len(sequence) - READ_LENGTH, size=count).tolist()):
        read = sequence[start : start + READ_LENGTH]
        strand, read = (b"-", reverse_complement(read)) if i % 2 else (b"+", read)
        yield b"@%b:%d:%b:%d\n%b\n+\n%b\n" % (path, start, strand, i, read, b"I" * READ_LENGTH)


def _vcf_lines(name: bytes, genome: bytes, sites: _Sites, carriers: list[Array]) -> Iterator[bytes]:
    """The last sample has one haplotype if their number is odd."""
    calls = np.full((len(sites.starts), len(carriers), 2), ord("|"), np.uint8)
    for haplotype, carried in enumerate(carriers):
        calls[:, haplotype, 1] = carried + ord("0")
    calls[:, ::2, 0] = ord("\t")
    for start, stop, allele, row in zip(sites.starts.tolist(), sites.stops.tolist(), sites.alleles, calls, strict=True):
        first = start - (stop - start != len(allele))
        record = name, first + 1, genome[first:stop], genome[first:start] + allele, row.tobytes()
        yield b"%b\t%d\t.\t%b\t%b\t.\t.\t.\tGT%b\n" % record


def _vcf_header(chromosomes: int, samples: int) -> Iterator[bytes]:
    yield b'##fileformat=VCFv4.3\n##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
    yield from (b"##contig=<ID=chr%d>\n" % number for number in range(1, chromosomes + 1))
    yield b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"
    yield b"".join(b"\ts%d" % number for number in range(1, samples + 1)) + b"\n"


@click.command()
@click.option("--bases", type=float, required=True, help="In the reference.")
@click.option("--chromosomes", default=1, help="From the first to the last they shrink to a fifth.")
@click.option("--haplotypes", default=90, type=click.IntRange(2), help="The first is the reference.")
@click.option("--reads", type=click.File("wb"), help="For exact reads of the first four haplotypes.")
@click.option("--count", default=1_000_000, help="Of reads.")
@click.option("--reference", type=click.File("wb"), help="For its FASTA.")
@click.option("--vcf", is_flag=True, help="Write the variants as VCF, in place of the GFA.")
def main(
    bases: float,
    chromosomes: int,
    haplotypes: int,
    reads: BinaryIO | None,
    count: int,
    reference: BinaryIO | None,
    vcf: bool,
) -> None:
    out, rng, first_name = sys.stdout.buffer, np.random.default_rng(1), 1
    short, long = np.append(_random(rng, 280), np.repeat(_BASES[0], 20)), _random(rng, 6000)
    weights = np.linspace(5, 1, chromosomes)
    out.writelines(_vcf_header(chromosomes, haplotypes // 2) if vcf else ())
    for number, share in enumerate((weights / weights.sum()).tolist(), 1):
        genome = _reference(rng, int(bases * share), short, long)
        if reference:
            reference.write(b">chr%d\n%b\n" % (number, genome))
        sites = _sites(rng, genome, short)
        if vcf:
            out.writelines(
                _vcf_lines(b"chr%d" % number, genome, sites, list(_carriers(rng, sites.starts, haplotypes - 1)))
            )
            continue
        pieces = _segments(genome, sites)
        lengths = np.array(list(map(len, pieces)))
        names = (first_name + np.cumsum(lengths > 0) - (lengths > 0)).tolist()
        out.writelines(_graph_lines(pieces, names))
        steps, first_name = np.array([b">%d" % name for name in names]), names[-1] + 1
        others = _carriers(rng, sites.starts, haplotypes - 1)
        for haplotype in range(haplotypes):
            carried = next(others) if haplotype else np.zeros(len(sites.starts), bool)
            taken = np.append(np.stack([np.ones_like(carried), ~carried, carried], axis=1), True) & (lengths > 0)
            path = b"s%d#%d" % (-(-haplotype // 2), 2 - haplotype % 2) if haplotype else b"ref#0"
            path += b"#chr%d" % number
            walk = steps.compress(taken).tobytes().replace(b"\0", b"")
            out.writelines([b"W\t%b\t0\t%d\t" % (path.replace(b"#", b"\t"), lengths @ taken), walk, b"\n"])
            if reads and haplotype < _SAMPLED:
                sequence = b"".join([pieces[i] for i in np.flatnonzero(taken).tolist()])
                drawn = np.random.default_rng([number, haplotype])
                reads.writelines(_reads(drawn, path, sequence, round(count * share / min(_SAMPLED, haplotypes))))


if __name__ == "__main__":
    main()
