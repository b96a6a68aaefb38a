import click

from nength_cli.commands import options
from nength_cli.commands.grouped import Grouped
from nength_cli.errors import counted
from nength_cli.formats.streams.outputs import check_outputs, mind_extension, open_output
from nength_cli.shards.folder import open_indexes

_FORMATS = ("tsv", "fasta")


@click.command("pcr", cls=Grouped)
@options.index
@click.argument("primers", type=options.PATH)
@click.option("--mismatches", type=int, default=0, metavar="N", help="Allow up to N in each primer.")
@click.option("--exact-end", type=int, default=3, show_default=True, metavar="N", help="But none in its last N bases.")
@click.option("--max-length", type=options.count, default="5000", show_default=True, metavar="N", help="Of a product.")
@click.option("--format", "kind", type=click.Choice(_FORMATS), default="tsv", show_default=True, help="How to report.")
@options.walks
@options.paths
@options.absolute
@options.output
@options.quiet
def command(
    index: str,
    primers: str,
    kind: str,
    paths: tuple[str, ...],
    absolute: bool,
    walks: bool,
    output: str,
    **conditions: int,
) -> None:
    """Find what primer pairs amplify, on every path, or over all walks.

    PRIMERS has a line for each pair: its name, and its forward and reverse primers, both 5' to 3'.

    \b
    Example:
      nength pcr graph.nength primers.csv --mismatches 2
    """
    from nength_cli.haplotypes.pcr import Conditions
    from nength_cli.jobs.amplifying import amplify

    indexes = open_indexes(index)
    check_outputs([output], [primers, *(each.path for each in indexes)])
    mind_extension(output, kind, _FORMATS)
    with open_output(output) as file:
        done = amplify(indexes, primers, Conditions(**conditions), kind, paths, absolute, walks, file)
    options.say(
        f"{done.productive:,} of {counted(done.pairs, 'pair')} amplified, with {counted(done.products, 'product')}"
    )
