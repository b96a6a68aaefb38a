"""Writes GBZ files from the format's description, slowly and with no code from the reader."""

import struct
import sys
from collections import Counter, defaultdict
from itertools import accumulate, groupby

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd


def elements(*numbers):
    return struct.pack(f"<{len(numbers)}Q", *numbers)


def byte_vector(data):
    return elements(len(data)) + data + bytes(-len(data) % 8)


def raw_bits(value, count):
    words = -(-count // 64)
    return elements(count, words) + value.to_bytes(8 * words, "little")


def integers(numbers, width):
    bits = sum(number << i * width for i, number in enumerate(numbers))
    return elements(len(numbers), width) + raw_bits(bits, len(numbers) * width)


def sparse(numbers, length, width=2):
    high = sum(1 << (number >> width) + i for i, number in enumerate(numbers))
    high = raw_bits(high, len(numbers) + -(-length // 2**width))
    return elements(length, len(numbers)) + high + bytes(24) + integers([each % 2**width for each in numbers], width)


def strings(texts, compressed=False):
    text, starts = "".join(texts).encode(), list(accumulate(map(len, texts), initial=0))[:-1]
    index = sparse(starts, starts[-1] + 1 if starts else 0)
    if compressed:
        return index + elements(len(text)) + byte_vector(zstd.compress(text))
    alphabet = sorted(set(text))
    return index + byte_vector(bytes(alphabet)) + integers(list(map(alphabet.index, text)), 7)


def dictionary(texts):
    return strings(texts) + integers(sorted(range(len(texts)), key=texts.__getitem__), 16)


def code(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + code(number >> 7)


def records(sequences, nodes):
    """A visit sorts by the nodes before it, backwards, and then by its sequence."""
    visits, arrived, found = defaultdict(list), Counter(), []
    for number, sequence in enumerate(sequences):
        for at, node in enumerate([0, *sequence]):
            visits[node].append(([0, *sequence][:at][::-1], number, [*sequence, 0][at]))
    for node in nodes:
        body = [following for *_, following in sorted(visits[node])]
        edges = sorted(set(body))
        record = code(len(edges))
        record += b"".join(
            code(edge - last) + code(arrived[edge]) for last, edge in zip([0, *edges], edges, strict=False)
        )
        for edge, run in groupby(body):
            value, length, threshold = edges.index(edge), len(list(run)), 256 // len(edges)
            if len(edges) >= 255:
                record += code(value) + code(length - 1)
            else:
                record += bytes([value + len(edges) * (min(length, threshold) - 1)])
                record += code(length - threshold) if length >= threshold else b""
        arrived.update(body)
        found.append(record)
    return found


def gbz(segments, paths, version=3, longest_node=None, first_node=1):
    """`paths` maps a name, or (sample, haplotype, contig, start), to pairs of a segment and a strand.

    With `longest_node` the segments are cut into nodes and named by a translation. Without, they are the nodes.
    """
    nodes, of_segment = [], {}
    for name, text in segments.items():
        pieces = [text[at : at + (longest_node or len(text))] for at in range(0, len(text), longest_node or len(text))]
        of_segment[name] = range(first_node + len(nodes), first_node + len(nodes) + len(pieces))
        nodes += pieces
    sequences = []
    for steps in paths.values():
        forward = [
            2 * node + (strand == "-") for name, strand in steps for node in of_segment[name][:: int(strand + "1")]
        ]
        sequences += [forward, [node ^ 1 for node in reversed(forward)]]
    offset, alphabet = 2 * first_node - 1, 2 * (first_node + len(nodes))
    encoded = records(sequences, [0, *range(offset + 1, alphabet)])
    data = b"".join(encoded)

    names = [("_gbwt_ref", 0, name, 0) if isinstance(name, str) else name for name in paths]
    samples, contigs = (list(dict.fromkeys(name[i] for name in names)) for i in (0, 2))
    metadata = struct.pack("<II", 0x6B375E7A, 2) + elements(len(samples), len(samples), len(contigs), 7, len(names))
    metadata += b"".join(struct.pack("<4I", samples.index(s), contigs.index(c), h, at) for s, h, c, at in names)
    metadata += dictionary(samples) + dictionary(contigs)

    present = {node >> 1 for sequence in sequences for node in sequence}
    translated = list(segments) if longest_node else []
    return b"".join(
        [
            b"GBZ " + struct.pack("<IQ", version, 0) + strings(["source", "test"]),
            struct.pack("<II", 0x6B376B37, 5 + (version > 2)),
            elements(len(sequences), sum(map(len, sequences)) + len(sequences), offset, alphabet, 7),
            strings(["reference_samples", samples[-1]]),
            sparse(list(accumulate(map(len, encoded), initial=0))[:-1], len(data)),
            byte_vector(zstd.compress(data) if version > 2 else data),
            elements(0, len(metadata) // 8) + metadata,
            struct.pack("<IIQQ", 0x6B3764AF, 3 + (version > 1), len(present), 2 + bool(translated)),
            strings(nodes, compressed=version > 1) + strings(translated),
            sparse([of_segment[name][0] for name in translated], alphabet // 2 if translated else 0),
        ]
    )
