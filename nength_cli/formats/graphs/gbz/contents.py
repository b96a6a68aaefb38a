"""The parts of a GBZ file, in the order of the SERIALIZATION.md files of gbwtgraph and gbwt."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nength_cli import limits
from nength_cli.errors import NengthError
from nength_cli.formats.graphs.gbz._gbwt import Gbwt
from nength_cli.formats.graphs.gbz.structures import Structures
from nength_cli.formats.streams.inputs import Input
from nength_cli.graph.census import Census, TooLargeError
from nength_cli.graph.digraph import Array, as_array
from nength_cli.graph.texts import Texts

# Each part's tag, and the versions that are read.
_PARTS = {
    "GBZ": (0x205A4247, range(1, 4)),
    "GBWT": (0x6B376B37, range(5, 7)),
    "metadata": (0x6B375E7A, range(2, 3)),
    "GBWTGraph": (0x6B3764AF, range(3, 5)),
}
_BIDIRECTIONAL, _HAS_METADATA, _SIMPLE_SDS = 1, 2, 4
_GENERIC_SAMPLE = b"_gbwt_ref"
_BYTES_A_RECORD = 48  # while the graph is made
_NO_PHASE = 2**32 - 1

PathName = bytes | tuple[bytes, int, bytes, int]  # of a P line, or a W line's sample, haplotype, contig and start


@dataclass
class Contents:
    gbwt: Gbwt
    first_node: int
    sequences: Texts  # of the nodes
    segment_names: Texts  # empty with no translation
    segment_nodes: Array  # the first node of each, and then one past the last
    path_names: list[PathName]
    reference_samples: bytes
    let_go: Callable[[], None]  # of the pages of records and sequences that have been read


def read_contents(source: Input, folder: str | None, most_bytes: int) -> Contents:
    file = Structures(source, folder)
    _version(file, "GBZ", source.name)
    file.number()
    file.tags()

    compressed = _version(file, "GBWT", source.name) > 5
    paths, size, offset, alphabet, flags = file.fields("<5Q")
    file.require(flags & ~_HAS_METADATA == _BIDIRECTIONAL | _SIMPLE_SDS, "its GBWT has the wrong flags")
    tags, starts = file.tags(), file.sparse()
    data = file.decompressed(int(starts[-1])) if compressed else file.byte_vector()
    if not paths:
        raise NengthError(f"{source.name} has no paths, and so no segments")
    file.require(len(data) == starts[-1] and 0 < len(starts) - 1 == alphabet - offset, "records are missing")
    file.require(paths % 2 == 0 and alphabet < 2**48, "its GBWT's header is wrong")
    if len(starts) > 2 * limits.SEGMENTS:
        raise NengthError(f"{source.name} has more than {limits.SEGMENTS:,} nodes, the limit")
    if _BYTES_A_RECORD * len(starts) > most_bytes:  # with a pangenome's bases and links for each node
        raise TooLargeError(Census(12 * len(starts), len(starts) // 2, len(starts) * 2 // 3, 4 * len(starts)))
    gbwt = Gbwt(data, starts, offset)
    file.require(gbwt.check(paths, size, file.let_go), "the records of its paths contradict each other")
    file.skip_optional()  # samples of the document array
    names = _path_names(file, source.name)
    file.require(len(names) in (0, paths // 2), "it names some of its paths and not all")

    compressed = _version(file, "GBWTGraph", source.name) > 3
    nodes, flags = file.fields("<QQ")
    sequences, segment_names, segment_nodes = file.strings(compressed), file.strings(), file.sparse()
    visits = as_array(gbwt.visits, np.uint32)
    file.require(flags == 2 + bool(len(segment_names)), "its graph has the wrong flags")
    file.require((visits[::2] == visits[1::2]).all(), "its two strands differ")
    file.require(nodes == np.count_nonzero(visits[::2]) and len(sequences) == len(visits) // 2, "nodes are missing")
    file.require(len(segment_nodes) == len(segment_names) + 1, "its segments have too few or too many names")
    file.require(file.at_end(), "it goes on past its end")
    samples = tags.get(b"reference_samples", b"").strip()
    texts = [samples, segment_names.text.tobytes(), *(each for name in names for each in _texts(name))]
    file.require(not any(re.search(rb"[\0\t\r\n]", text) for text in texts), "a name holds a control character")
    names = names or [b"%d" % path for path in range(paths // 2)]
    return Contents(gbwt, offset // 2 + 1, sequences, segment_names, segment_nodes, names, samples, file.let_go)


def _texts(name: PathName) -> tuple[bytes, ...]:
    return (name,) if isinstance(name, bytes) else (name[0], name[2])


def _version(file: Structures, part: str, source: str) -> int:
    tag, versions = _PARTS[part]
    found, version = file.fields("<II")
    file.require(found == tag, f"it has no {part} header where one belongs")
    if version > versions[-1]:
        raise NengthError(
            f"{source} has {part} version {version}, which is newer than this nength reads ({versions[-1]}); "
            "upgrade nength, or convert the file with `vg convert -f`"
        )
    file.require(version in versions, f"no GBZ has {part} version {version}")
    return int(version)


def _path_names(file: Structures, source: str) -> list[PathName]:
    size = 8 * file.number()
    if not size:
        return []
    end = file.position + size
    _version(file, "metadata", source)
    sample_count, _, contig_count, _, count = file.fields("<5Q")
    rows = as_array(file.take(16 * count), "<u4").reshape(-1, 4).tolist()
    samples, contigs = list(file.dictionary()), list(file.dictionary())
    file.require(file.position == end, "its metadata has the wrong length")
    file.require(len(samples) in (0, sample_count) and len(contigs) in (0, contig_count), "names are missing")
    names: list[PathName] = []
    for sample, contig, phase, start in rows:
        file.require(sample < sample_count and contig < contig_count, "a path has no sample or contig")
        sample, contig = samples[sample] if samples else b"%d" % sample, contigs[contig] if contigs else b"%d" % contig
        generic = contig + b"[%d]" % start if start else contig  # as vg names a part of a path
        names.append(generic if sample == _GENERIC_SAMPLE else (sample, phase % _NO_PHASE, contig, start))
    return names
