"""Reads a graph in whichever format its content shows."""

from contextlib import ExitStack

from nength_cli.errors import NengthError, UsageError
from nength_cli.formats.graphs.edge_list import read_edge_list
from nength_cli.formats.graphs.fasta import read_fasta_graph
from nength_cli.formats.graphs.gfa.reader import read_gfa
from nength_cli.formats.reads.indexed_fasta import indexed_fasta
from nength_cli.formats.streams.inputs import Input, open_input
from nength_cli.formats.streams.signatures import text_kind
from nength_cli.graph.named_digraph import NamedDigraph, from_entries
from nength_cli.graph.sequence_graph import SequenceGraph


def graph_format(source: Input) -> str:
    kind = text_kind(source.start)
    if kind == "empty":
        raise NengthError(f"{source.name} is empty")
    if kind == "sam" or (kind == "fastq" and b"\n+" in source.start):
        raise NengthError(f"{source.name} holds reads, not a graph; search them with `nength locate INDEX READS`")
    return kind if kind in ("gfa", "fasta", "graphml") else "edgelist"


def read_graph(
    path: str,
    kind: str | None = None,
    sequences: str | None = None,
    with_paths: bool = True,
    alphabet: str | None = None,
) -> SequenceGraph | NamedDigraph:
    if kind not in (None, "gfa", "fasta", "edgelist", "graphml") or alphabet not in (None, "dna", "protein"):
        raise UsageError("--format is gfa, fasta, edgelist or graphml, and --alphabet is dna or protein")
    with ExitStack() as stack:
        source = stack.enter_context(open_input(path))
        kind = kind or graph_format(source)
        if sequences and kind != "gfa":
            raise UsageError(f"--sequences fills in the segments of a GFA, and {source.name} is not one")
        if kind == "gfa":
            fetch = stack.enter_context(indexed_fasta(sequences)).sequence if sequences else None
            return read_gfa(source, fetch, with_paths, alphabet)
        if kind == "fasta":
            return read_fasta_graph(source, with_paths, alphabet)
        if alphabet:
            raise UsageError("--alphabet is for GFA and FASTA; an edge list's labels are matched literally")
        if kind == "graphml":
            from nength_cli.formats.graphs.networks import read_graphml

            graph = from_entries(read_graphml(source))
        else:
            graph = from_entries(read_edge_list(source))
        if not graph.names:
            raise NengthError(f"{source.name} has no vertices")
        return graph
