from typing import Any

import click

from nength_cli.commands import options
from nength_cli.commands.grouped import Grouped
from nength_cli.errors import counted
from nength_cli.formats.reads.queries import Queries
from nength_cli.formats.streams.outputs import check_outputs, open_outputs
from nength_cli.jobs.filtering import filter_reads
from nength_cli.jobs.hints import hint_at_misses
from nength_cli.jobs.marking import Selection
from nength_cli.search.matching import Matching
from nength_cli.shards.folder import open_indexes


@click.command("filter", cls=Grouped)
@options.index
@click.argument("reads", type=options.PATH)
@click.argument("mates", type=options.PATH, required=False)
@click.option("-v", "--invert-match", is_flag=True, help="Keep what would be dropped, and drop the rest.")
@click.option("--both", is_flag=True, help="A pair matches only if both mates do.  [default: if either does]")
@click.option("--interleaved", is_flag=True, help="READS has pairs, each read followed by its mate.")
@click.option("--min-fraction", type=float, metavar="F", help="With --kmers, the share of them that must match.")
@options.reads_format
@options.matching
@options.output
@click.option(
    "-O", "--mates-output", type=options.PATH, metavar="FILE", help="Write the mates here.  [default: interleaved]"
)
@options.stats
@options.threads
@options.quiet
def command(
    index: str,
    reads: str,
    mates: str | None,
    invert_match: bool,
    both: bool,
    interleaved: bool,
    min_fraction: float | None,
    stats: str | None,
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
    wanted, selection = Matching(**matching), Selection(invert_match, both, interleaved, min_fraction)
    check_outputs([output, mates_output, stats], [*queries.paths, *(each.path for each in indexes)])
    with open_outputs(filter(None, [output, mates_output, stats])) as files:
        outputs = files[:-1] if stats else files
        done = filter_reads(indexes, queries, outputs, wanted, selection, threads, bool(stats), output)
        if stats:
            files[-1].write(done.stats.as_json(stats, kept=done.kept))
    options.say(f"kept {done.kept:,} of {counted(done.seen, done.unit)}")
    hint_at_misses(indexes, queries, wanted, done.stats)
