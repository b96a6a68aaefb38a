"""The benchmark's inputs: Debian's example genomes, and seeded simulations."""

import gzip
import random
import re
import subprocess
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, cycle
from pathlib import Path

import numpy as np

READ_LENGTH = 150
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def made(path: Path, pieces: Callable[[], Iterable[bytes]]) -> Path:
    """Writes the file unless an earlier run has."""
    if not path.exists():
        temporary = path.with_name(path.name + ".tmp")
        with gzip.open(temporary, "wb", 1) if path.suffix == ".gz" else open(temporary, "wb") as file:
            file.writelines(pieces())
        temporary.rename(path)
    return path


def debian_paths(package: str, pattern: str) -> list[Path]:
    listed = subprocess.run(["dpkg", "-L", package], capture_output=True, text=True, check=True).stdout.split("\n")
    return [Path(name) for name in sorted(listed) if pattern in name]


def debian_files(package: str, pattern: str) -> Iterator[bytes]:
    return (gzip.decompress(path.read_bytes()) for path in debian_paths(package, pattern) if path.suffix == ".gz")


def reverse_complement(sequence: bytes) -> bytes:
    return sequence.translate(_COMPLEMENT)[::-1]


def samples(genome: bytes, count: int, length: int, error_rate: float = 0) -> Iterator[bytes]:
    rng, strands = random.Random(1), (genome, reverse_complement(genome))
    for _ in range(count):
        start = rng.randrange(len(genome) - length)
        yield _misread(rng.choice(strands)[start : start + length], error_rate, rng)


def _misread(bases: bytes, error_rate: float, rng: random.Random) -> bytes:
    read = bytearray(bases)
    for at in range(len(read) if error_rate else 0):
        if rng.random() < error_rate:
            read[at] = rng.choice(b"ACGT".replace(read[at : at + 1], b""))
    return bytes(read)


def with_errors(reads: Iterable[bytes]) -> Iterator[bytes]:
    """1% substitutions."""
    rng = random.Random(1)
    return (_misread(read, 0.01, rng) for read in reads)


def guides(reads: list[bytes]) -> list[bytes]:
    """One from each read that has 20 bases before an NGG."""
    return [read[at - 21 : at - 1] for read in reads if (at := read.find(b"GG", 21)) > 0]


def fastq(reads: Iterable[bytes]) -> Iterator[bytes]:
    return (b"@r%d\n%b\n+\n%b\n" % (i, read, b"I" * len(read)) for i, read in enumerate(reads))


def _records(graph: Path) -> list[list[bytes]]:
    data = graph.read_bytes()
    return [line.split(b"\t") for line in (gzip.decompress(data) if graph.suffix == ".gz" else data).splitlines()]


def random_walks(graph: Path, count: int, length: int = READ_LENGTH) -> Iterator[bytes]:
    """Reads that start at a random base of a GFA 1 graph and take random links. Overlaps must be exact."""
    records = _records(graph)
    segments = [fields for fields in records if fields[0] == b"S"]
    numbers = {fields[1]: 2 * i for i, fields in enumerate(segments)}
    sides = [text for fields in segments for text in (fields[2].upper(), reverse_complement(fields[2].upper()))]
    onward: list[list[tuple[int, int]]] = [[] for _ in sides]
    for fields in records:
        if fields[0] == b"L":
            tail, head = numbers[fields[1]] + (fields[2] == b"-"), numbers[fields[3]] + (fields[4] == b"-")
            overlap = int(fields[5][:-1] or 0)
            onward[tail].append((head, overlap))
            onward[head ^ 1].append((tail ^ 1, overlap))
    rng, weights, found = random.Random(1), list(accumulate(map(len, sides))), 0
    for side in rng.choices(range(len(sides)), cum_weights=weights, k=2 * count + 100):
        start = rng.randrange(len(sides[side]))
        read = sides[side][start : start + length]
        while len(read) < length and onward[side]:
            side, overlap = rng.choice(onward[side])
            read += sides[side][overlap : overlap + length - len(read)]
        if len(read) == length and b"N" not in read:
            yield read
            found += 1
            if found == count:
                return
    raise SystemExit(f"{graph}: too few of its walks have {length} bases")


def edited(reads: Iterable[bytes], most: int, least: int = 0) -> Iterator[bytes]:
    """Substitutions, insertions and deletions in equal numbers."""
    rng = random.Random(1)
    for read in reads:
        for _ in range(rng.randint(least, most)):
            at, (removed, added) = rng.randrange(len(read)), rng.choice([(1, 1), (0, 1), (1, 0)])
            base = rng.choice(b"ACGT".replace(read[at : at + 1], b""))
            read = read[:at] + bytes([base] * added) + read[at + removed :]
        yield read


def mutated_copies(graphs: list[Path], bases: int) -> Iterator[bytes]:
    """All the graphs, again and again, with new names and a quarter of the bases of each copy drawn anew."""
    rng, first, total, letters = np.random.default_rng(1), 0, 0, np.frombuffer(b"ACGT", np.uint8)
    for copy, records in enumerate(cycle(map(_records, graphs))):
        segments = [fields for fields in records if fields[0] == b"S"]
        names = {fields[1]: b"%d" % number for number, fields in enumerate(segments, first + 1)}
        text = np.frombuffer(b"".join(fields[2] for fields in segments), np.uint8)
        mutated = np.where(rng.random(len(text)) < 0.25, rng.choice(letters, len(text)), text).tobytes()
        for fields, stop in zip(segments, accumulate(len(fields[2]) for fields in segments), strict=True):
            yield b"S\t%b\t%b\n" % (names[fields[1]], mutated[stop - len(fields[2]) : stop])
        for kind, *fields in records:
            if kind == b"L":
                yield b"L\t%b\t%b\t%b\t%b\t0M\n" % (names[fields[0]], fields[1], names[fields[2]], fields[3])
            elif kind == b"P":
                steps = b",".join(names[step[:-1]] + step[-1:] for step in fields[1].split(b","))
                yield b"P\t%b.%d\t%b\t*\n" % (fields[0], copy, steps)
            elif kind == b"W":
                walk = b"".join(way + names[name] for way, name in re.findall(rb"([<>])([^<>]+)", fields[5]))
                yield b"W\t%b\t%b\t%b.%d\t%b\t%b\t%b\n" % (*fields[:3], copy, *fields[3:5], walk)
        first, total = first + len(segments), total + len(text)
        if total >= bases:
            return


def tangle() -> Iterator[bytes]:
    """(A|C)*A(A|C){60}, whose powerset has some 2^60 states."""
    yield b"0 0 A\n0 0 C\n0 1 A\n"
    yield from (b"%d %d A\n%d %d C\n" % (i, i + 1, i, i + 1) for i in range(1, 61))


def tangle_reads(count: int) -> Iterator[bytes]:
    rng = random.Random(1)
    return (bytes(rng.choices(b"AC", k=READ_LENGTH)) for _ in range(count))


def de_bruijn_gfa(genomes: Path) -> Iterator[bytes]:
    command = ["bcalm", "-in", genomes.name, "-kmer-size", "31", "-abundance-min", "1", "-out", genomes.stem]
    subprocess.run(command, cwd=genomes.parent, capture_output=True, check=True)
    lines = genomes.with_suffix(".unitigs.fa").read_bytes().splitlines()
    for header, sequence in zip(lines[::2], lines[1::2], strict=True):
        name, *fields = header[1:].split()
        yield b"S\t%b\t%b\n" % (name, sequence)
        yield from (b"L\t%b\t%b\t30M\n" % (name, link[2:].replace(b":", b"\t")) for link in fields if link[:2] == b"L:")
