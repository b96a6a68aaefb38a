"""Writes a sequence graph as GFA, a path at a time."""

from collections.abc import Iterator

from nength_cli.formats.graphs.gfa._writer import Records, steps_text
from nength_cli.graph.sequence_graph import Path, SequenceGraph
from nength_cli.graph.texts import Texts
from nength_cli.progress import progress


def gfa_blocks(graph: SequenceGraph) -> Iterator[bytes]:
    """Each is one or more whole lines."""
    records, kinds, others, paths = Records(graph), graph.notes.kinds, iter(graph.notes.others), iter(graph.paths)
    with progress("writing", "records", len(kinds)) as advance:
        while (first := records.record) < len(kinds):
            kind = int(kinds[first])
            if kind in b"SL":
                yield records.segments_and_links()
            else:
                records.record += 1
                path, note = next(paths) if kind in b"PWV" else None, next(others)
                yield path_line(kind, path, note, graph.names) if path and kind in b"PW" else note + b"\n"
            advance(records.record - first)


def path_line(kind: int, path: Path, note: bytes, names: Texts) -> bytes:
    steps = steps_text(names, path.sides(), kind == ord("W"))
    if kind == ord("P"):
        return b"P\t%b\t%b\t%b\n" % (path.name, steps or b"*", note)
    fields = note.split(b"\t")
    return b"\t".join([b"W", *fields[:5], steps or b"*", *fields[5:]]) + b"\n"
