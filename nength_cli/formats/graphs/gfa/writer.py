"""Writes a sequence graph as GFA, from its bases, links and paths and the notes kept beside them.

kind   its note                                                         the line
S      [*] [=length] [tab tags]     * if empty and so written; = if GFA 2   S name [length] sequence tags
L      [=overlap] [tab tags]        = unless the overlap was written as nM  L from strand to strand overlap tags
L      E or F, id, tab, the rest    F if it runs against its strands        E id from to ...
P      the fields after the steps                                       P name steps ...
W      the five fields before the walk, and the tags                    W ... walk tags
V, O   the whole line; V is a path, O is anything else
"""

from collections.abc import Iterator

from nength_cli.graph.sequence_graph import SequenceGraph

_STRANDS = b"+", b"-"


def gfa_lines(graph: SequenceGraph) -> Iterator[bytes]:
    segments, links, others, paths = _segments(graph), _links(graph), iter(graph.notes.others), iter(graph.paths)
    names = graph.names
    for kind in graph.notes.kinds.decode("latin-1"):
        if kind == "S":
            yield next(segments)
        elif kind == "L":
            yield next(links)
        elif kind == "P":
            path = next(paths)
            steps = b",".join([names[side >> 1] + _STRANDS[side & 1] for side in path.sides.tolist()])
            yield b"P\t%b\t%b\t%b\n" % (path.name, steps, next(others))
        elif kind == "W":
            fields = next(others).split(b"\t")
            walk = b"".join([(b"<" if side & 1 else b">") + names[side >> 1] for side in next(paths).sides.tolist()])
            yield b"\t".join([b"W", *fields[:5], walk or b"*", *fields[5:]]) + b"\n"
        else:
            if kind == "V":
                next(paths)
            yield next(others) + b"\n"


def _segments(graph: SequenceGraph) -> Iterator[bytes]:
    text, starts = graph.text.tobytes(), graph.starts.tolist()
    for i, (name, note) in enumerate(zip(graph.names, graph.notes.segments, strict=True)):
        marks, tab, tags = note.partition(b"\t")
        star, equals, length = marks.partition(b"=")
        sequence = star or text[starts[i] : starts[i + 1]]
        yield b"S\t%b\t%b%b%b%b\n" % (name, length + b"\t" if equals else b"", sequence, tab, tags)


def _links(graph: SequenceGraph) -> Iterator[bytes]:
    names = graph.names
    for tail, head, overlap, note in zip(*graph.links.T.tolist(), graph.notes.links, strict=True):
        if note.startswith((b"E", b"F")):
            identifier, _, rest = note[1:].partition(b"\t")
            ends = [names[side >> 1] + _STRANDS[side & 1 ^ note.startswith(b"F")] for side in (tail, head)]
            yield b"\t".join([b"E", identifier, *ends, rest]) + b"\n"
        else:
            rest = note[1:] if note.startswith(b"=") else b"%dM%b" % (overlap, note)
            yield b"L\t%b\t%b\t%b\t%b\t%b\n" % (
                names[tail >> 1], _STRANDS[tail & 1], names[head >> 1], _STRANDS[head & 1], rest
            )  # fmt: skip
