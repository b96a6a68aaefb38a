from typing import Any

import click

from nength_cli.commands import options
from nength_cli.errors import counted
from nength_cli.formats.reads.queries import Queries
from nength_cli.formats.streams.outputs import check_outputs, open_outputs
from nength_cli.jobs.filtering import Selection, filter_reads
from nength_cli.search.matching import Matching
from nength_cli.shards.folder import open_indexes


@click.command("filter")
@options.index
@click.argument("reads", type=options.PATH)
@click.argument("mates", type=options.PATH, required=False)
@click.option("-v", "--invert-match", is_flag=True, help="Keep what would be dropped, and drop the rest.")
@click.option("--both", is_flag=True, help="A pair matches only if both mates do.  [default: if either does]")
@options.reads_format
@options.matching
@options.output
@click.option(
    "-O", "--mates-output", type=options.PATH, metavar="FILE", help="Write the mates here.  [default: interleaved]"
)
@options.threads
@options.quiet
def command(
    index: str,
    reads: str,
    mates: str | None,
    invert_match: bool,
    both: bool,
    reads_format: str | None,
    output: str,
    mates_output: str | None,
    threads: int,
    **matching: Any,
) -> None:
    """Keep the reads that match, unchanged. Mates stay together.

    \b
    Example:
      nength filter graph.nength reads.fq.gz --mems 31 -o kept.fq.gz
      nength filter graph.nength r1.fq r2.fq -v -o rest1.fq -O rest2.fq
    """
    indexes = open_indexes(index)
    queries = Queries([reads, mates] if mates else [reads], reads_format=reads_format)
    check_outputs([output, mates_output], [*queries.paths, *(each.path for each in indexes)])
    with open_outputs(filter(None, [output, mates_output])) as files:
        kept, seen = filter_reads(indexes, queries, files, Matching(**matching), Selection(invert_match, both), threads)
    options.say(f"kept {kept:,} of {counted(seen, 'pair' if mates else 'read')}")
