import click

from nength_cli.commands import options
from nength_cli.errors import counted


@click.command("split")
@click.argument("graph", type=options.PATH)
@click.option("-o", "--output", type=click.Path(file_okay=False), required=True, metavar="DIR", help="For the shards.")
@click.option("--max-bases", type=options.count, required=True, metavar="N", help="In one shard. For example 250M.")
@click.option("--compress", is_flag=True, help="Write each shard as .gfa.zst.")
@options.alphabet
@options.node_ids
@options.quiet
def command(graph: str, output: str, max_bases: int, alphabet: str | None, node_ids: bool, compress: bool) -> None:
    """Split a GFA or a GBZ into shards of whole connected components.

    A folder that holds the index of every shard works wherever INDEX does.

    \b
    Example:
      nength split pangenome.gfa.gz -o shards --max-bases 250M
      for shard in shards/*.gfa; do nength build "$shard"; done
      nength locate shards reads.fq.gz
    """
    from nength_cli.shards.split import split

    if max_bases < 1:
        raise click.UsageError("--max-bases is 1 or more")
    done = split(graph, output, max_bases, alphabet, node_ids, compress)
    options.say(
        f"{output}: {counted(done.components, 'component')} in {counted(len(done.bases), 'shard')}, "
        f"the largest with {counted(max(done.bases), 'base')}"
    )
