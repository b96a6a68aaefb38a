"""Every command, flag and Python name of version 1.0 still gives what that version was recorded giving."""

import re
import subprocess
from pathlib import Path

import pytest
from helpers import ENVIRONMENT, run

FIXTURES = Path(__file__).parent / "fixtures"
OLD, RECORDED = FIXTURES / "format-1", FIXTURES / "release-1.0"
GRAPHS = {"DNA": "dna.gfa", "EDGES": "edges.tsv", "PROTEIN": "protein.gfa"}


def old_indexes():
    return {name: OLD / f"{name.lower()}.nength" for name in GRAPHS} | {"SHARDS": OLD / "dna.shards"}


def new_indexes(*options):
    run("split", OLD / "dna.gfa", "-o", "SHARDS", "--max-bases", "100")
    for shard in Path("SHARDS").glob("*.gfa"):
        run("build", shard, *options)
    for name, graph in GRAPHS.items():
        run("build", OLD / graph, "-o", name, *(options if name == "DNA" else ()))
    return {name: name for name in [*GRAPHS, "SHARDS"]}


@pytest.mark.parametrize(
    "indexes", [old_indexes, new_indexes, lambda: new_indexes("--compact")], ids=["format-1", "stored", "computed"]
)
def test_the_transcript(indexes):
    for name, path in indexes().items():
        Path(f"{name}.link").symlink_to(path)
    names = {name: f"{name}.link" for name in [*GRAPHS, "SHARDS"]}
    environment = ENVIRONMENT | names | {"PROGRAM": str(RECORDED / "program.py"), "LC_ALL": "C.UTF-8"}
    steps = re.split(r"(?m)^\$ ", (RECORDED / "transcript.txt").read_text(encoding="utf-8"))[1:]
    assert len(steps) == 50
    for command, _, recorded in (step.partition("\n") for step in steps):
        done = subprocess.run(["bash", "-c", command], env=environment, capture_output=True, encoding="utf-8")
        assert (done.returncode, done.stdout) == (0, recorded), f"{command}\n{done.stderr}"
