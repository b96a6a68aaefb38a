import json
from collections.abc import Iterator
from typing import Any

import click

from nength_cli.commands import options
from nength_cli.formats.streams.outputs import check_outputs, open_output
from nength_cli.index.stored import StoredIndex
from nength_cli.jobs.describing import describe, frontier_note
from nength_cli.shards.folder import open_indexes


@click.command("info")
@options.index
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.argument("patterns", nargs=-1)
@click.option("--paths", is_flag=True, help="List the paths, or those that fit PATTERNS, with their samples.")
@options.output
@options.quiet
def command(index: str, patterns: tuple[str, ...], as_json: bool, paths: bool, output: str) -> None:
    """Describe an index: its counts, sizes and options.

    \b
    Example:
      nength info graph.nength --json
      nength info graph.nength --paths
    """
    indexes = open_indexes(index)
    check_outputs([output], [each.path for each in indexes])
    if patterns and not paths:
        raise click.UsageError(f"{patterns[0]!r} is an extra argument; patterns go with --paths")
    with open_output(output) as file:
        file.write(_paths(indexes, patterns, as_json) if paths else _facts(describe(indexes), as_json))


def _facts(facts: dict[str, Any], as_json: bool) -> bytes:
    lines = [json.dumps(facts, indent=2)] if as_json else list(_lines(facts, ""))
    if facts["frontier"] and not as_json:
        lines.append(frontier_note(facts["frontier"], facts["options"]["compact"]))
    return "\n".join([*lines, ""]).encode(errors="backslashreplace")


def _paths(indexes: list[StoredIndex], patterns: tuple[str, ...], as_json: bool) -> bytes:
    from nength_cli.jobs.extracting import list_paths, path_records

    if as_json:
        return json.dumps(path_records(indexes, patterns), indent=2).encode() + b"\n"
    rows = (b"%b\t%b\t%b\t%d\t%d\n" % row for row in list_paths(indexes, patterns))
    return b"".join([b"#path\tsample\thaplotype\tstart\tend\n", *rows])


def _lines(facts: dict[str, Any], indent: str) -> Iterator[str]:
    for name, value in facts.items():
        if isinstance(value, dict):
            yield name
            yield from _lines(value, "  ")
        elif value is not None:
            plain = isinstance(value, str) and value.isprintable()
            yield f"{indent + name:<22}{value if plain else json.dumps(value)}"
