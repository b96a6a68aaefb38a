import json
from collections.abc import Iterator
from typing import Any

import click

from nength_cli.commands import options
from nength_cli.formats.streams.outputs import check_outputs, open_output
from nength_cli.jobs.describing import describe, frontier_note
from nength_cli.shards.folder import open_indexes


@click.command("info")
@options.index
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@options.output
@options.quiet
def command(index: str, as_json: bool, output: str) -> None:
    """Describe an index: its counts, sizes and options.

    \b
    Example:
      nength info graph.nength --json
    """
    indexes = open_indexes(index)
    check_outputs([output], [each.path for each in indexes])
    facts = describe(indexes)
    lines = [json.dumps(facts, indent=2)] if as_json else list(_lines(facts, ""))
    if facts["frontier"] and not as_json:
        lines.append(frontier_note(facts["frontier"], facts["options"]["compact"]))
    with open_output(output) as file:
        file.write("\n".join([*lines, ""]).encode(errors="backslashreplace"))


def _lines(facts: dict[str, Any], indent: str) -> Iterator[str]:
    for name, value in facts.items():
        if isinstance(value, dict):
            yield name
            yield from _lines(value, "  ")
        elif value is not None:
            plain = isinstance(value, str) and value.isprintable()
            yield f"{indent + name:<22}{value if plain else json.dumps(value)}"
