from typing import Any

import click

from nength_cli.commands import options
from nength_cli.commands.grouped import Grouped
from nength_cli.errors import counted
from nength_cli.formats.streams.outputs import check_outputs, mind_extension, open_output
from nength_cli.jobs.extracting import FORMATS, Extraction, extract
from nength_cli.shards.folder import open_indexes


@click.command("extract", cls=Grouped)
@options.index
@click.argument("regions", nargs=-1)
@click.option("--bed", type=options.PATH, metavar="FILE", help="Regions as BED; a row on - is reverse-complemented.")
@click.option("--flank", type=options.count, default="0", metavar="N", help="Add N bases on each side.")
@click.option(
    "--format", type=click.Choice(FORMATS), default="fasta", show_default=True, help="Sequences, or a subgraph."
)
@options.paths
@options.absolute
@options.output
@options.quiet
def command(index: str, output: str, **rest: Any) -> None:
    """Write stretches of paths, or the graph around them.

    A region is PATH or PATH:START-END, counted from 1 as samtools does. PATH may also be a segment, or a walk such
    as '>a<b'. With no region, whole paths are written.

    \b
    Example:
      nength extract graph.nength 'GRCh38#0#chr6:31,972,000-31,982,000'
      nength locate graph.nength -s GATTACAGATTACA --format bed | nength extract graph.nength --bed - --flank 100
    """
    indexes, asked = open_indexes(index), Extraction(**rest)
    check_outputs([output], [asked.bed, *(each.path for each in indexes)])
    mind_extension(output, asked.format, FORMATS)
    with open_output(output) as file:
        count = extract(indexes, asked, file)
    options.say(f"extracted {counted(count, 'region')}")
