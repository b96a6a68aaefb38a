"""What the suites share: the folder, the inputs in it, and the ways to measure."""

import json
import shlex
import subprocess
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import inputs
from benchmarks.inputs import READ_LENGTH, fastq, made, samples
from benchmarks.results import mebibytes, table
from benchmarks.timing import Timer

ROWS = "| grep -vc '^#'"
_PANGENOME = f"PYTHONPATH={shlex.quote(str(Path(__file__).resolve().parent.parent))} python -m benchmarks.pangenome"
PYTHON = "python -c 'import click'"


class Pair(NamedTuple):
    name: str
    other_name: str
    command: str
    other: str


class Bench:
    def __init__(self, folder: Path, graphs: list[Path], reads: int, repeats: int) -> None:
        self.folder, self.graphs, self.reads, self.timer = folder, graphs, reads, Timer(folder, repeats)
        self._built: set[str] = set()

    @cached_property
    def genome(self) -> bytes:
        """E. coli, which is also written to ecoli.fa."""
        fasta = made(self.folder / "ecoli.fa", lambda: inputs.debian_files("bowtie-examples", "NC_008253.fna"))
        return b"".join(fasta.read_bytes().split(b"\n")[1:])

    @property
    def exact_reads(self) -> str:
        genome = self.genome
        return self.fastq(f"ecoli-{self.reads}", lambda: samples(genome, self.reads, READ_LENGTH))

    @property
    def largest_graph(self) -> Path | None:
        return max(self.graphs, key=lambda graph: graph.stat().st_size, default=None)

    def fastq(self, name: str, sequences: Callable[[], Iterable[bytes]]) -> str:
        return made(self.folder / f"{name}.fq", lambda: fastq(sequences())).name

    def walks(self, graph: Path) -> str:
        return self.fastq(f"{graph.name}-{self.reads}", lambda: inputs.random_walks(graph, self.reads))

    def sequences(self, reads: str) -> list[bytes]:
        return (self.folder / reads).read_bytes().split(b"\n")[1::4]

    def index(self, graph: Path | str, options: str = "") -> str:
        """Built once in a run."""
        name = f"{stem(graph)}{options.replace(' ', '')}.nength"
        self.once(f"nength build -q {shlex.quote(str(graph))} {options} -o {shlex.quote(name)}")
        return shlex.quote(name)

    def ecoli(self, options: str = "") -> str:
        assert self.genome
        return self.index("ecoli.fa", options)

    def simulated(self, name: str, bases: float, chromosomes: int, compress: bool = False) -> str:
        """Makes the graph, NAME.fq and, unless it is compressed, NAME.fa."""
        graph = f"{name}.gfa{'.zst' * compress}"
        if not (self.folder / graph).exists():
            self.shell(
                f"{_PANGENOME} --bases {bases} --chromosomes {chromosomes} "
                f"--count {self.reads} --reads {name}.fq "
                f"{'| zstd -1 --long=27' if compress else f'--reference {name}.fa'} > tmp.gfa && mv tmp.gfa {graph}"
            )
        return graph

    def simulated_vcf(self, name: str, bases: float, chromosomes: int, haplotypes: int) -> str:
        """The arguments that build it."""
        if not (self.folder / f"{name}.vcf.gz").exists():
            self.shell(
                f"{_PANGENOME} --bases {bases} --chromosomes {chromosomes} --haplotypes {haplotypes} --vcf "
                f"--reference {name}.fa | bgzip -l 1 > tmp.vcf && mv tmp.vcf {name}.vcf.gz"
            )
        return f"{name}.fa --vcf {name}.vcf.gz"

    def shell(self, script: str) -> str:
        done = subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{script} failed:\n{done.stderr[-2000:]}")
        return done.stdout

    def once(self, script: str) -> None:
        if script not in self._built:
            self.shell(script)
            self._built.add(script)

    def rows(self, script: str) -> list[list[str]]:
        return [line.split("\t") for line in self.shell(script).splitlines() if not line.startswith("#")]

    def info(self, index: str) -> Any:
        return json.loads(self.shell(f"nength info --json {index}"))

    def same_hits(self, *pipelines: str) -> int:
        """Each prints one number."""
        counts = [int(self.shell(pipeline)) for pipeline in pipelines]
        if len(set(counts)) > 1:
            raise SystemExit(f"the tools disagree on the number of hits: {dict(zip(pipelines, counts, strict=True))}")
        return counts[0]

    def paired(self, title: str, pairs: Iterable[Pair]) -> str:
        """Neighbouring pairs that share a command are measured together, and it is run once for them all."""
        groups: list[list[Pair]] = []
        for pair in pairs:
            if not groups or not {pair.command, pair.other} & {each for old in groups[-1] for each in old[2:]}:
                groups.append([])
            groups[-1].append(pair)
        rows = []
        for group in groups:
            commands = list(dict.fromkeys(each for pair in group for each in pair[2:]))
            runs = dict(zip(commands, self.timer.compare(*commands), strict=True))
            for pair in group:
                ours, other = runs[pair.command], runs[pair.other]
                figures = [f"{ours.seconds:.3f}", mebibytes(ours.peak_bytes), pair.other_name, f"{other.seconds:.3f}"]
                rows.append([pair.name, *figures, mebibytes(other.peak_bytes), ratio(ours.seconds, other.seconds)])
        return table(title, ["nength", "s", "peak, MiB", "beside", "s", "peak, MiB", "time ratio"], rows)


def stem(graph: Path | str) -> str:
    return Path(graph).name.partition(".gfa")[0].removesuffix(".fa")


def ratio(ours: float, other: float) -> str:
    return f"{ours / other:.2f}" if ours > other / 3 else f"1 / {other / ours:.{other < 10 * ours:d}f}"
