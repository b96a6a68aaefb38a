"""Independent checks of alignments: the best local score over all walks, and whether GAF and SAM spell their reads."""

import random
import re
from itertools import pairwise

import naive

BWA = (1, 4, 6, 1, 5)
NEVER = -(10**9)


def best_local(graph, read, scores=BWA):
    """Smith and Waterman's with affine gaps, less the cost of each clipped end."""
    match, mismatch, opening, gap, clip = scores
    edges = [(tail, label, head) for tail, out in graph.out.items() for label, head in out]
    best, above, inserted = NEVER, {}, {}
    for done, letter in enumerate(read, 1):
        fresh, row, deleted = -clip * (done > 1), {}, {}
        for tail, label, head in edges:
            score = max(above.get(tail, NEVER), fresh) + (match if label == letter else -mismatch)
            row[head] = max(row.get(head, NEVER), score)
        inserted = {each: max(inserted.get(each, NEVER), above[each] - opening) - gap for each in above}
        row |= {each: score for each, score in inserted.items() if score > row[each]}
        stack = [each for each, score in row.items() if score > opening + gap - clip]
        while stack:
            tail = stack.pop()
            score = max(row[tail] - opening, deleted.get(tail, NEVER)) - gap
            for _, head in graph.out.get(tail, ()):
                if score > max(deleted.get(head, NEVER), -clip):
                    deleted[head], row[head] = score, max(row[head], score)
                    stack.append(head)
        best, above = max(best, max(row.values()) - clip * (done < len(read))), row
    return best


def spelled_walk(graph, walk):
    """Fails if it takes no link."""
    sides = [(name, "+" if way == ">" else "-") for way, name in re.findall(r"([<>])([^<>]+)", walk)]
    text = graph.text[sides[0]]
    for tail, head in pairwise(sides):
        text += graph.text[head][min(overlap for side, overlap in graph.onward[tail] if side == head) :]
    return text


def gaf_score(graph, row, read, scores=BWA):
    """Checks that the row's CIGAR aligns the read to the walk, and returns its score."""
    match, mismatch, opening, gap, _ = scores
    tags, text = {tag[:2]: tag[5:] for tag in row[12:]}, spelled_walk(graph, row[5])
    assert (int(row[1]), row[4], int(row[6])) == (len(read), "+", len(text))
    letter, base, score, edits = int(row[2]), int(row[7]), 0, 0
    for size, operation in ((int(size), operation) for size, operation in re.findall(r"(\d+)(.)", tags["cg"])):
        if operation in "=X":
            pairs = zip(read[letter : letter + size], text[base : base + size], strict=True)
            assert all((one == other != "N") == (operation == "=") for one, other in pairs)
        letter, base = letter + size * (operation != "D"), base + size * (operation != "I")
        score += {"=": match * size, "X": -mismatch * size}.get(operation, -opening - gap * size)
        edits += size * (operation != "=")
    assert (letter, base, edits) == (int(row[3]), int(row[8]), int(tags["NM"]))
    return score


class Record:
    def __init__(self, line):
        self.name, flag, self.sequence, start, quality, self.cigar, *rest = line.split("\t")
        self.flag, self.start, self.quality = int(flag), int(start) - 1, int(quality)
        self.mate_sequence, self.mate_start, self.span = rest[0], int(rest[1]) - 1, int(rest[2])
        self.bases, self.qualities, self.tags = rest[3], rest[4], {tag[:2]: tag[5:] for tag in rest[5:]}
        self.runs = [(int(size), operation) for size, operation in re.findall(r"(\d+)(\D)", self.cigar)]
        self.stop = self.start + sum(size for size, operation in self.runs if operation in "MD")
        self.is_mapped, self.is_primary, self.reverse = not self.flag & 4, not self.flag & 0x900, bool(self.flag & 16)


def checked_sam(text, reference, reads):
    """`reads` is (name, bases, qualities) for each, with mates side by side. Returns the records of each."""
    header = [line for line in text.splitlines() if line.startswith("@")]
    assert header[0].startswith("@HD\tVN:1.6")
    assert [line for line in header if line[:3] == "@SQ"] == [f"@SQ\tSN:{n}\tLN:{len(s)}" for n, s in reference.items()]
    groups = []
    for record in map(Record, text.splitlines()[len(header) :]):
        groups += [[]] * record.is_primary
        groups[-1] = [*groups[-1], record]
    for (name, bases, qualities), group in zip(reads, groups, strict=True):
        parts = [record for record in group if record.is_mapped and not record.flag & 256]
        for record in group:
            assert record.name == name
            _check_bases(record, bases, qualities)
            if record.is_mapped:
                _check_alignment(record, reference[record.sequence])
            else:
                assert (record.cigar, record.quality, len(group)) == ("*", 0, 1)
        for record in parts:
            listed = {tuple(each.split(",")[:3]) for each in record.tags.get("SA", "").split(";")[:-1]}
            assert listed == {(o.sequence, str(o.start + 1), "+-"[o.reverse]) for o in parts if o is not record}
    if groups and groups[0][0].flag & 1:
        for first, second in zip(groups[::2], groups[1::2], strict=True):
            assert (first[0].flag & 0xC1, second[0].flag & 0xC1) == (0x41, 0x81)
            assert first[0].span == -second[0].span
            _check_mate(first[0], second[0])
            _check_mate(second[0], first[0])
    return groups


def _check_bases(record, bases, qualities):
    if record.reverse and record.is_mapped:
        bases, qualities = naive.reverse_complement(bases), qualities[::-1]
    if record.is_mapped:
        assert sum(size for size, operation in record.runs if operation in "MISH") == len(bases)
        low, high = (size * (operation == "H") for size, operation in (record.runs[0], record.runs[-1]))
        bases, qualities = bases[low : len(bases) - high], qualities[low : len(qualities) - high]
    if not (record.flag & 256 and record.bases == "*"):
        assert (record.bases, record.qualities) == (bases or "*", qualities or "*")


def _check_alignment(record, text):
    assert re.fullmatch(r"(\d+[SH])?\d+M((\d+[ID]){1,2}\d+M)*(\d+[SH])?", record.cigar), record.cigar
    assert 0 <= record.start < record.stop <= len(text) and 0 <= record.quality <= 60
    letter, base, edits, same, described = 0, record.start, 0, 0, ""
    for size, operation in record.runs if record.bases != "*" else ():
        for i in range(size * (operation == "M")):
            if record.bases[letter + i] == text[base + i] != "N":
                same += 1
            else:
                described, same, edits = f"{described}{same}{text[base + i]}", 0, edits + 1
        if operation == "D":
            described, same = f"{described}{same}^{text[base : base + size]}", 0
        letter, base = letter + size * (operation in "MIS"), base + size * (operation in "MD")
        edits += size * (operation in "ID")
    assert record.bases == "*" or (record.tags["NM"], record.tags["MD"]) == (str(edits), f"{described}{same}")


def _check_mate(record, mate):
    assert (bool(record.flag & 8), record.flag & 2) == (not mate.is_mapped, mate.flag & 2)
    assert record.mate_start == mate.start
    assert record.mate_sequence == ("=" if mate.sequence == record.sequence != "*" else mate.sequence)
    if mate.is_mapped:
        assert (bool(record.flag & 32), record.tags["MC"], record.tags["MQ"]) == (
            mate.reverse,
            mate.cigar,
            str(mate.quality),
        )
    if record.is_mapped and mate.is_mapped and record.sequence == mate.sequence:
        if record.start < mate.start and record.stop < mate.stop:
            assert record.span == mate.stop - record.start
    else:
        assert record.span == 0 and not record.flag & 2


def bases(rng, count):
    return "".join(rng.choices("ACGT", k=count))


def misread(rng, text, rate):
    """Substitutions, and a third as many gaps."""
    changes = [lambda base: rng.choice("ACGT".replace(base, ""))] * 6 + [
        lambda _: "",
        lambda base: base + bases(rng, 2),
    ]
    return "".join(rng.choice(changes)(base) if rng.random() < rate else base for base in text)


def pangenome(seed, sites, apart=60, haplotypes=2):
    """A reference `ref#0#chr1`, and haplotypes with SNPs, insertions, deletions, inversions and loops."""
    rng, segments, links = random.Random(seed), {}, set()
    paths = {"ref#0#chr1": []} | {f"s{number}#1#chr1": [] for number in range(haplotypes)}
    for site in range(sites):
        kind = rng.choice(["snp"] * 5 + ["insertion", "deletion", "inversion", "loop"])
        segments[f"a{site}"] = bases(rng, rng.randint(1, 2 * apart))
        segments[f"r{site}"] = bases(rng, 1 if kind == "snp" else rng.choice([2, 7, 40]))
        usual = [(f"r{site}", "+")]
        other = {"deletion": [], "inversion": [(f"r{site}", "-")], "loop": usual * 3}.get(kind, [(f"v{site}", "+")])
        if kind == "snp":
            segments[f"v{site}"] = rng.choice("ACGT".replace(segments[f"r{site}"], ""))
        elif kind == "insertion":
            usual, other = [], usual
        for name, steps in paths.items():
            steps += [(f"a{site}", "+"), *(other if name[0] == "s" and rng.random() < 0.6 else usual)]
    segments["end"] = bases(rng, apart)
    for steps in paths.values():
        steps.append(("end", "+"))
        links |= {(*tail, *head, 0) for tail, head in pairwise(steps)}
    return naive.SequenceGraph(segments, sorted(links), paths)


def spelled_paths(graph):
    return {name: "".join(graph.text[side] for side in steps) for name, steps in graph.paths.items()}
