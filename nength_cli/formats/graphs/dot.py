"""Graphviz DOT."""

from collections.abc import Iterable, Iterator, Mapping

Attributes = Mapping[str, str]

_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"} | {code: chr(0x2400 + code) for code in range(32)}
_PIECE = 2000  # Graphviz refuses one quoted string of more than 16,384 bytes


def dot_lines(nodes: Iterable[Attributes], edges: Iterable[tuple[int, int, Attributes]]) -> Iterator[bytes]:
    """Nodes are numbered in order. A newline in a value breaks the line, and all else is drawn as it is."""
    yield b'digraph nength {\n  rankdir=LR\n  node [fontname="Helvetica"]\n  edge [fontname="Helvetica"]\n'
    for number, attributes in enumerate(nodes):
        yield f"  {number} [{_listed(attributes)}]\n".encode(errors="replace")
    for tail, head, attributes in edges:
        yield f"  {tail} -> {head} [{_listed(attributes)}]\n".encode(errors="replace")
    yield b"}\n"


def _listed(attributes: Attributes) -> str:
    return ", ".join(f"{key}={_quoted(value)}" for key, value in attributes.items())


def _quoted(text: str) -> str:
    pieces = [text[at : at + _PIECE] for at in range(0, len(text) or 1, _PIECE)]
    return " + ".join('"' + piece.translate(_ESCAPES | {10: "\\n"}) + '"' for piece in pieces)
