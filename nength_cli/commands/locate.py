from typing import Any

import click

from nength_cli import limits
from nength_cli.commands import search
from nength_cli.report.reporting import FORMATS, Reporting


@click.command("locate")
@search.inputs
@click.option("--format", "kind", type=click.Choice(FORMATS), default="tsv", show_default=True, help="How to report.")
@click.option("--reference", metavar="PREFIX", help="Add positions on the paths whose names start with PREFIX.")
@click.option("--absolute", is_flag=True, help="Report a path named NAME:START-END in the coordinates of NAME.")
@click.option("--all-walks", is_flag=True, help=f"With gaf, every walk, up to --max-hits or {limits.ALL_WALKS}.")
@click.option("--max-hits", type=int, metavar="N", help="At most N rows for each query.")
@search.outputs
def command(
    kind: str, reference: str | None, all_walks: bool, max_hits: int | None, absolute: bool, **rest: Any
) -> None:
    """Say where each match ends.

    READS is FASTA, FASTQ, or text with one query a line. INDEX may be a folder of shard indexes.

    \b
    Example:
      nength locate graph.nength reads.fq.gz -o hits.tsv
      nength locate graph.nength -s GATTACAGATTACA --mismatches 2 --format bed
    """
    search.search(Reporting("locate", kind, reference, all_walks, max_hits, absolute), **rest)
