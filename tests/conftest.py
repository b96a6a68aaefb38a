import fcntl
import importlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, TOY, run
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("NENGTH_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    """The index of the graph in docs/commands.md."""
    graph = tmp_path_factory.mktemp("toy") / "toy.gfa"
    graph.write_text(TOY)
    run("build", graph)
    return graph.with_suffix(".nength")


@pytest.fixture(scope="session")
def real_data():
    if "NENGTH_TEST_DATA" not in os.environ:
        pytest.skip("NENGTH_TEST_DATA names no folder of real graphs")
    return Path(os.environ["NENGTH_TEST_DATA"])


@pytest.fixture(scope="session")
def probes(tmp_path_factory):
    """tests/support/probes.pyx, compiled once for all the workers of a run."""
    folder = tmp_path_factory.getbasetemp()
    folder = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "probes"
    folder.mkdir(exist_ok=True)
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not any(folder.glob("probes*.so")):
            shutil.copy(ROOT / "tests/support/probes.pyx", folder)
            runpy.run_path(str(ROOT / "bundling.py"))["join"](folder / "joined")
            flags = f"-O0 -w -I{ROOT / 'nength_cli/native'}"
            command = [sys.executable, "-m", "Cython.Build.Cythonize", "-3iq", "-X", "cdivision=True", "probes.pyx"]
            subprocess.run(command, cwd=folder, env=os.environ | {"CFLAGS": flags, "PYTHONPATH": "joined"}, check=True)
    sys.path.append(str(folder))
    return importlib.import_module("probes")
