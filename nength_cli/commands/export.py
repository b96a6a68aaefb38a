import click

from nength_cli import limits
from nength_cli.commands import options
from nength_cli.errors import counted
from nength_cli.formats.streams.outputs import check_outputs, open_output
from nength_cli.shards.folder import open_indexes


@click.command("export")
@options.index
@click.option(
    "--format", "kind", type=click.Choice(["edgelist", "graphml", "dot"]), default="edgelist", show_default=True
)
@click.option("--sentinels", type=click.IntRange(2, limits.SENTINELS), default=2, show_default=True, metavar="R")
@options.output
@options.quiet
def command(index: str, kind: str, sentinels: int, output: str) -> None:
    """Write out the whole nength of a small graph.

    \b
    Example:
      nength export small.nength --format dot | dot -Tsvg > small.svg
    """
    from nength_cli.jobs.exporting import export

    indexes = open_indexes(index)
    check_outputs([output], [each.path for each in indexes])
    with open_output(output) as file:
        nength = export(indexes, kind, sentinels, file)
    options.say(
        f"{counted(len(nength.states), 'state')}, {counted(len(nength.edges), 'edge')}; sentinels {nength.sentinels}"
    )
