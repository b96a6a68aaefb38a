"""Genes against genomes, beside BLAST."""

import random
import shlex
from collections.abc import Iterator

from benchmarks import inputs
from benchmarks.bench import Bench, Pair
from benchmarks.inputs import made


def _klebsiella(bench: Bench) -> str:
    """Returns their index, and makes BLAST's database `kleb` and the genes `resfinder.fa`."""
    genomes = inputs.debian_paths("kleborate-examples", ".fna.xz") + inputs.debian_paths("kaptive-example", ".fasta.gz")
    files = shlex.join(map(str, genomes))
    databases = inputs.debian_paths("resfinder-db", ".fsa")
    made(bench.folder / "resfinder.fa", lambda: (path.read_bytes() + b"\n" for path in databases))
    bench.once(f"nength build -q {files} --compact -o kleb.nength")
    bench.once("nength extract -q kleb.nength > kleb.fa && makeblastdb -in kleb.fa -dbtype nucl -out kleb")
    return "kleb.nength"


def _many_haplotypes(bench: Bench) -> str:
    """Returns an index and a 4 kb gene that each of its 90 haplotypes has, with a SNP in every 41 bases."""
    rng = random.Random(1)
    pieces = [bytes(rng.choices(b"ACGT", k=40)) for _ in range(101)]

    def lines() -> Iterator[bytes]:
        yield from (b"S\tp%d\t%b\n" % each for each in enumerate(pieces))
        for i in range(100):
            for base in b"AC":
                yield b"S\t%c%d\t%c\nL\tp%d\t+\t%c%d\t+\t0M\n" % (base, i, base, i, base, i)
                yield b"L\t%c%d\t+\tp%d\t+\t0M\n" % (base, i, i + 1)
        for haplotype in range(90):
            steps = b"".join(b"p%d+,%c%d+," % (i, rng.choice(b"AAAC"), i) for i in range(100))
            yield b"P\th%d#1#c\t%bp100+\t*\n" % (haplotype, steps)

    gene = bench.fastq("ninety", lambda: [b"A".join(pieces)[20:-20]])
    return f"{bench.index(made(bench.folder / 'ninety.gfa', lines))} {gene}"


def _de_bruijn(bench: Bench) -> str:
    genomes = made(bench.folder / "saureus.fa", lambda: inputs.debian_files("ragout-examples", "S.Aureus/references/"))
    return bench.index(made(bench.folder / "saureus-k31.gfa", lambda: inputs.de_bruijn_gfa(genomes)), "--compact")


def complete(bench: Bench) -> str:
    ninety = f"nength locate {_many_haplotypes(bench)} --edits 2%"
    matrix = f"nength locate {_klebsiella(bench)} resfinder.fa --edits 10% --format matrix"
    tangled = f"nength locate {_de_bruijn(bench)} "
    tangled += bench.fastq("saureus-genes", lambda: inputs.random_walks(bench.folder / "saureus-k31.gfa", 100, 2000))
    pairs = [
        Pair("a 4 kb gene in 90 haplotypes, `--edits 2% --format matrix`", "TSV", f"{ninety} --format matrix", ninety),
        Pair("ResFinder, `--edits 10% --format matrix`", "blastn", matrix, _blast("blastn", "resfinder.fa")),
        Pair("100 walks of 2 kb in saureus-k31, `--edits 5%`", "exact", f"{tangled} --edits 5%", tangled),
    ]
    return bench.paired("Genes within some edits", pairs)


def _blast(task: str, genes: str, database: str = "kleb") -> str:
    return f"blastn -task {task} -query {genes} -db {database} -outfmt 6 -evalue 1e-20 -dust no -max_target_seqs 10000"
