"""The shards, and the memory that each job asks for. docs/pipelines.md gives the figures."""

from collections import Counter
from functools import cache

from xopen import xopen

BASELINE_MB = 400
STORED_BY_DEFAULT = 2**27  # bases
BYTES_FOR_COMPUTED_ROWS = {"bases": 4, "S": 100, "L": 50, "steps": 2, "longest": 50}
BYTES_FOR_STORED_ROWS = {"bases": 128, "S": 200, "L": 200, "steps": 2, "longest": 50}


wildcard_constraints:
    shard=r"shard-\d+",
    sample="[^/]+",
    row=r"\d+",
    batch=r"\d+",


def shards():
    folder = checkpoints.split.get().output[0]
    return sorted(glob_wildcards(f"{folder}/{{shard,shard-[0-9]+}}.gfa.zst").shard)


def shard_graph(wildcards):
    return f"{checkpoints.split.get().output[0]}/{wildcards.shard}.gfa.zst"


@cache
def census(path):
    counts = Counter()
    with xopen(path, "rb") as file:
        counts["protein"] = b"protein" in file.readline()
        for line in file:
            kind = {69: "L"}.get(line[0], chr(line[0]))
            counts[kind] += 1
            if kind == "S":  # the sequence is the third field, or in GFA 2 the fourth
                counts["bases"] += max(map(len, line.split(b"\t")[2:4]), default=0)
            elif kind in "PWO":
                steps = sum(map(line.count, {"P": b",;", "W": b"<>", "O": b" "}[kind]))
                counts["steps"], counts["longest"] = counts["steps"] + steps, max(counts["longest"], steps)
    return counts


def has_computed_rows(path):
    options = " ".join(BUILD_OPTIONS).replace("=", " ")
    if census(path)["protein"] or re.search("--rows stored|--states walks|--max-states", options):
        return False
    return bool(re.search("--compact|--rows computed", options)) or census(path)["bases"] > STORED_BY_DEFAULT


def build_memory(wildcards, input, attempt):
    """From the shard's own counts, since one large component can pass max_bases."""
    if not os.path.exists(input[0]):
        return BASELINE_MB
    costs = BYTES_FOR_COMPUTED_ROWS if has_computed_rows(input[0]) else BYTES_FOR_STORED_ROWS
    return attempt * (BASELINE_MB + sum(cost * census(input[0])[name] for name, cost in costs.items()) // 10**6)


def build_options(wildcards, input, resources):
    """Computed rows are held to the job's memory, which does not change them."""
    bounded = os.path.exists(input[0]) and has_computed_rows(input[0]) and isinstance(resources.mem_mb, int)
    return ["--max-memory", str(resources.mem_mb * 10**6)] * bounded + [each for each in BUILD_OPTIONS if each not in SPLIT_OPTIONS]


def split_memory(wildcards, input, attempt):
    """`split` holds the names and links of the segments."""
    return attempt * (BASELINE_MB + int(input.size_mb * (1 if input[0].endswith(".gfa") else 8)))


def whole_memory(wildcards, input, attempt):
    """From the size of the first file, as nothing has counted its graph. The build is held to it."""
    if not os.path.exists(input[0]):
        return BASELINE_MB
    each = 6 if "reference" in config else 1 if input[0].endswith(".gfa") else 8
    each *= 4 if "reference" in config and input[0].endswith((".gz", ".bgz", ".xz", ".zst", ".bz2")) else 1
    each *= 1 if re.search("--compact|--rows.computed", " ".join(BUILD_OPTIONS)) else 20
    return attempt * (BASELINE_MB + each * os.path.getsize(input[0]) // 10**6)


def whole_options(wildcards, resources):
    bounded = isinstance(resources.mem_mb, int)
    return ["--max-memory", str(resources.mem_mb * 10**6)] * bounded + BUILD_OPTIONS + [f"--vcf={each}" for each in VCFS]


def files_of(wildcards):
    return [path for row in SAMPLES[wildcards.sample] for path in row]


def index_mb(path):
    return os.path.getsize(path) // 10**6 if os.path.exists(path) else 0
