"""Merges the partial results of the shards."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import BinaryIO

from nength_cli.errors import NengthError
from nength_cli.formats.streams.inputs import open_input
from nength_cli.jobs.searching import warn_of_cuts
from nength_cli.report.finishing import Finisher
from nength_cli.report.stats import Stats
from nength_cli.shards._merge import Partial, merge
from nength_cli.shards.folder import check_shards
from nength_cli.shards.partial import read_head


def merge_partials(paths: Sequence[str], file: BinaryIO) -> Stats:
    with ExitStack() as stack:
        sources = [stack.enter_context(open_input(path, text=False)) for path in paths]
        heads = [read_head(source) for source in sources]
        check_shards([(source.name, *head[:3]) for source, head in zip(sources, heads, strict=True)])
        matching, reporting = heads[0].matching, heads[0].reporting
        for source, head in zip(sources, heads, strict=True):
            if (head.matching, head.reporting) != (matching, reporting):
                raise NengthError(f"{source.name} and {sources[0].name} were searched with different options")
        reporting.check_path_names([name for head in heads for name in head.manifest.path_names])

        finisher = Finisher(matching, reporting, heads[0].alphabet, [head.manifest for head in heads])
        writer, output = finisher.writer(file), finisher.output()
        output.sink = writer.write
        merge(
            [Partial(each.stream, each.name, own) for each, own in zip(sources, finisher.mappings, strict=True)], output
        )
        output.finish_batch()
        stats = finisher.finish(writer, [output])
    warn_of_cuts(stats.cut, reporting)
    return stats
