"""The public names. docs/python.md describes them."""

import io
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, BinaryIO, TypedDict

from nength_cli.errors import UsageError, warn
from nength_cli.formats.reads.queries import Queries
from nength_cli.formats.streams.outputs import check_outputs, open_output, open_outputs
from nength_cli.index.stored import StoredIndex
from nength_cli.jobs.describing import describe, frontier_note
from nength_cli.jobs.filtering import Selection, filter_reads
from nength_cli.jobs.searching import Search
from nength_cli.report.reporting import Reporting
from nength_cli.search.matching import Matching
from nength_cli.shards.folder import open_indexes
from nength_cli.transform.options import BuildOptions

if TYPE_CHECKING:
    import networkx as nx
    from typing_extensions import Unpack

_Path = str | os.PathLike[str]


class _Modes(TypedDict, total=False):
    prefix: bool
    kmers: int | None
    mems: int | None
    mismatches: int | None
    iupac: bool


@dataclass(frozen=True)
class Count:
    """A query's length, its longest matching prefix, and the terminal vertices of the whole of it."""

    length: int
    matched: int
    hits: int


@dataclass(frozen=True)
class Span:
    """The letters start to end - 1 of a query, and their number of terminal vertices."""

    start: int
    end: int
    hits: int


@dataclass(frozen=True)
class Hit:
    """Where the letters start to end - 1 of a query end: a segment, strand and offset, or a named vertex."""

    start: int
    end: int
    segment: str | None = None
    strand: str | None = None
    offset: int | None = None
    vertex: str | int | None = None
    mismatches: int = 0
    ref_path: tuple[str, ...] = ()
    ref_position: tuple[int, ...] = ()
    ref_strand: tuple[str, ...] = ()
    ref_distance: int | None = None


class Index:
    """An open index, or folder of shard indexes, from `build` or `open_index`. Threads may share one."""

    def __init__(self, _indexes: Sequence[StoredIndex]) -> None:
        self._indexes = _indexes
        self._search = lru_cache(maxsize=8)(partial(Search, _indexes))

    def query(self, sequence: str, *, mismatches: int | None = None, iupac: bool = False) -> Count:
        (row,) = self._rows(sequence, Matching(mismatches=mismatches, iupac=iupac), Reporting("query", "jsonl"))
        return Count(**row)

    def spans(self, sequence: str, **modes: "Unpack[_Modes]") -> list[Span]:
        """The parts of a query that `prefix`, `kmers` or `mems` picks out."""
        if not Matching(**modes).has_spans:
            raise UsageError("give one of prefix, kmers and mems; `query` matches the whole sequence")
        return [Span(**row) for row in self._rows(sequence, Matching(**modes), Reporting("query", "jsonl"))]

    def locate(
        self,
        sequence: str,
        *,
        reference: str | None = None,
        max_hits: int | None = None,
        absolute: bool = False,
        **modes: "Unpack[_Modes]",
    ) -> list[Hit]:
        hits = []
        reporting = Reporting("locate", "jsonl", reference, False, max_hits, absolute)
        for row in self._rows(sequence, Matching(**modes), reporting):
            if self._indexes[0].description.integer_names:
                row["vertex"] = int(row["vertex"])
            row = {key: tuple(value) if isinstance(value, list) else value for key, value in row.items()}
            hits.append(Hit(row.pop("start", 0), row.pop("end", len(sequence)), **row))
        return hits

    def report(
        self,
        output: _Path | BinaryIO,
        *,
        reads: _Path | Iterable[_Path] = (),
        sequences: str | Iterable[str] = (),
        counts: bool = False,
        format: str = "tsv",
        reference: str | None = None,
        all_walks: bool = False,
        max_hits: int | None = None,
        absolute: bool = False,
        threads: int = 1,
        **modes: "Unpack[_Modes]",
    ) -> dict[str, Any]:
        """Writes what `nength locate` would, or with `counts` what `nength query` would, and returns a summary."""
        paths = [os.fspath(path) for path in ([reads] if isinstance(reads, str | os.PathLike) else reads)]
        queries = Queries(paths, [sequences] if isinstance(sequences, str) else list(sequences))
        reporting = Reporting("query" if counts else "locate", format, reference, all_walks, max_hits, absolute)
        search = self._search(Matching(**modes), reporting)
        with self._opened([output], paths) as (file,):
            return search.run(queries, file, threads)._asdict()

    def filter(
        self,
        reads: _Path,
        output: _Path | BinaryIO,
        *,
        mates: _Path | None = None,
        mates_output: _Path | BinaryIO | None = None,
        invert: bool = False,
        both: bool = False,
        threads: int = 1,
        **modes: "Unpack[_Modes]",
    ) -> int:
        """Writes what `nength filter` would, and returns the number of reads or pairs kept."""
        paths = [os.fspath(path) for path in (reads, mates) if path is not None]
        with self._opened([each for each in (output, mates_output) if each is not None], paths) as files:
            selection = Selection(invert, both)
            return filter_reads(self._indexes, Queries(paths), files, Matching(**modes), selection, threads)[0]

    def invert(self) -> "nx.MultiDiGraph[Any]":
        import networkx as nx

        from nength_cli.jobs.inverting import as_network, whole_graph

        network: nx.MultiDiGraph[Any] = as_network(whole_graph(self._indexes))
        return nx.relabel_nodes(network, int) if self._indexes[0].description.integer_names else network

    def info(self) -> dict[str, Any]:
        """What `nength info --json` prints."""
        return describe(self._indexes)

    def verify(self) -> None:
        """Raises NengthError if any checksum or pointer is wrong."""
        for index in self._indexes:
            index.verify()

    def _rows(self, sequence: str, matching: Matching, reporting: Reporting) -> list[dict[str, Any]]:
        text = io.BytesIO()
        self._search(matching, reporting).run(Queries(sequences=[sequence], named=False), text, measures=False)
        rows: list[dict[str, Any]] = json.loads(b"[" + b",".join(text.getvalue().split(b"\n")[:-1]) + b"]")
        for row in rows:
            del row["query"]
        return rows

    @contextmanager
    def _opened(self, outputs: list[_Path | BinaryIO], inputs: list[str]) -> Iterator[list[BinaryIO]]:
        names = [os.fspath(output) for output in outputs if isinstance(output, str | os.PathLike)]
        check_outputs(names, [*inputs, *(index.path for index in self._indexes)])
        with open_outputs(names) as files:
            opened = iter(files)
            yield [next(opened) if isinstance(output, str | os.PathLike) else output for output in outputs]


def open_index(path: _Path) -> Index:
    """Maps an index, or a folder of shard indexes."""
    return Index(open_indexes(os.fspath(path)))


def build(
    graph: "_Path | nx.Graph[Any]",
    output: _Path | None = None,
    *,
    format: str | None = None,
    alphabet: str | None = None,
    sequences: _Path | None = None,
    inexact_overlaps: str = "skip",
    no_paths: bool = False,
    states: str = "arcs",
    sentinels: int | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    compact: bool = False,
    rows: str = "auto",
    threads: int = 1,
    node_ids: bool = False,
    temp_dir: _Path | None = None,
) -> Index:
    """Indexes a file, or a networkx graph whose edges have a `label`. With no `output`, the index is in memory."""
    from nength_cli.formats.graphs.reading import Reading
    from nength_cli.formats.streams.spool import temporary_folder
    from nength_cli.jobs.building import build_from_file, build_from_network

    options = BuildOptions(
        states, sentinels, max_states, max_memory, compact, no_paths, inexact_overlaps, threads, rows
    )
    path = os.fspath(graph) if isinstance(graph, str | os.PathLike) else None
    fasta = None if sequences is None else os.fspath(sequences)
    memory = io.BytesIO()
    with ExitStack() as stack:
        file: BinaryIO = memory
        if output is not None:
            check_outputs([os.fspath(output)], [path, fasta])
            file = stack.enter_context(open_output(os.fspath(output), compress=False))
        if path is None:
            facts, _ = build_from_network(graph, file, options)
        else:
            folder = temporary_folder(os.fspath(temp_dir or ""), os.fspath(output or "-"))
            facts, _ = build_from_file(path, file, options, Reading(format, fasta, alphabet, node_ids, folder))
    if facts.frontier and not compact:
        warn(frontier_note(facts.frontier, compact))
    return Index([StoredIndex("the index", memory.getvalue())]) if output is None else open_index(output)
