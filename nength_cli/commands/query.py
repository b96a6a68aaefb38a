from typing import Any

import click

from nength_cli.commands import search
from nength_cli.commands.grouped import Grouped
from nength_cli.report.formats.table import TABLE_FORMATS
from nength_cli.report.options import Reporting


@click.command("query", cls=Grouped)
@search.inputs
@click.option(
    "--format", "kind", type=click.Choice(TABLE_FORMATS), default="tsv", show_default=True, help="How to report."
)
@click.option("--summary", is_flag=True, help="Count each query's k-mers that are found, or its hits by their errors.")
@search.outputs
def command(kind: str, summary: bool, **rest: Any) -> None:
    """Say how much of each query matches, and how often.

    READS is FASTA, FASTQ, SAM, BAM, CRAM, or text with one query a line.
    INDEX may be a folder of shard indexes.

    \b
    Example:
      nength query graph.nength reads.fq.gz -s GATTACA
    """
    search.search(Reporting("query", kind, summary=summary), **rest)
