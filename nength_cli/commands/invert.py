import click

from nength_cli.commands import options
from nength_cli.formats.streams.outputs import check_outputs, mind_extension, open_output
from nength_cli.shards.folder import open_indexes


@click.command("invert")
@options.index
@click.option("--format", "kind", type=click.Choice(["gfa", "edgelist", "graphml"]), help="[default: the input's]")
@click.option("--powerset", is_flag=True, help="INDEX is a bare powerset sort, as an edge list.")
@click.option("--sentinel-labels", metavar="CHARS", help="With --powerset, drop the edges on these labels.")
@options.output
@options.quiet
def command(index: str, kind: str | None, powerset: bool, sentinel_labels: str | None, output: str) -> None:
    """Give back the graph that an index was built from.

    \b
    Example:
      nength invert graph.nength -o graph.gfa
      nength export small.nength | nength invert --powerset - --sentinel-labels '$#'
    """
    from nength_cli.jobs.inverting import write_from_powerset, write_graph

    if sentinel_labels is not None and not powerset:
        raise click.UsageError("--sentinel-labels needs --powerset; an index knows its own sentinels")
    indexes = [] if powerset else open_indexes(index)
    check_outputs([output], [index, *(each.path for each in indexes)])
    if kind or output.lower().removesuffix(".gz").endswith(".graphml"):
        mind_extension(output, kind or "the input's format", ("gfa", "graphml"))
    with open_output(output) as file:
        if powerset:
            write_from_powerset(index, sentinel_labels or "", kind, file)
        else:
            write_graph(indexes, kind, file)
