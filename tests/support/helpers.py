import io
import os
import shutil
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import pytest

import nength_cli
from nength_cli.api import building
from nength_cli.transform.options import BuildOptions

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
NENGTH = [sys.executable, "-m", "nength_cli"]
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

TOY = """\
S\ta\tACGTT
S\tb\tG
S\tc\tC
S\td\tTTAGC
L\ta\t+\tb\t+\t0M
L\ta\t+\tc\t+\t0M
L\tb\t+\td\t+\t0M
L\tc\t+\td\t+\t0M
P\tref\ta+,b+,d+\t*
"""


def run(*arguments, status=0, stdin=b"", **options):
    """Runs the command, checks its exit status, and gives back its output as text."""
    done = subprocess.run([*NENGTH, *map(str, arguments)], input=stdin, capture_output=True, timeout=300, **options)
    done.stdout, done.stderr = (text.decode(errors="surrogateescape") for text in (done.stdout, done.stderr))
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def shell(script):
    done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, env=ENVIRONMENT, timeout=600)
    assert done.returncode == 0, done.stderr
    return done


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program, path=ENVIRONMENT["PATH"])]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


def write(name, content):
    Path(name).write_bytes(content.encode(errors="surrogateescape") if isinstance(content, str) else content)
    return name


def tabs(text):
    """GFA from a short form, with spaces for tabs and " / " between lines."""
    return text.replace(" / ", "\n").replace(" ", "\t") + "\n"


def build(content, output=None, tuning=None, **options):
    with pytest.MonkeyPatch.context() as patch:
        if tuning:
            patch.setattr(building, "BuildOptions", partial(BuildOptions, tuning=tuning))
        return nength_cli.build(write("graph.in", content), output, **options)


def build_quietly(content, output=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nength_cli.NengthWarning)
        return build(content, output, **options)


def report(index, *sequences, **options):
    text = io.BytesIO()
    index.report(text, sequences=sequences, **options)
    return text.getvalue().decode(errors="surrogateescape")


def rows(text):
    return [line.split("\t") for line in text.split("\n")[:-1] if not line.startswith("#query")]


def ends(index, sequence, **options):
    return [f"{hit.segment}{hit.strand}{hit.offset}" for hit in index.locate(sequence, **options)]


def inverted(index):
    """What `nength invert` writes, without the cost of a process."""
    from nength_cli.jobs.inverting import write_graph

    text = io.BytesIO()
    write_graph(index._indexes, None, text)
    return text.getvalue().decode(errors="surrogateescape")
