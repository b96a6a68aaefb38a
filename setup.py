"""Compiles the kernels. Everything else about the package is in pyproject.toml."""

import gc
import os
import re
import runpy
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

bundling = runpy.run_path("bundling.py")  # pip does not put this folder on the path
FOLDER = Path("build/cython")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}

# No -march: machine.h picks its instructions at run time. An -O level in CFLAGS is left as it is.
FLAGS = [] if re.search(r"(^| )-O", os.environ.get("CFLAGS", "")) else ["-O3", "-g0"]
FLAGS += ["-fno-strict-aliasing", "-Wno-sign-compare", "-Wno-unused-function"]
# In a file as large as a bundle, GCC would stop inlining early. Clang ignores these.
FLAGS += ["--param=inline-unit-growth=200", "--param=max-inline-insns-single=400"]
# Cython tells a traceback's frames apart by their line alone, and a bundle has many files, so it needs the line in C.
FLAGS += ["-DCYTHON_CLINE_IN_TRACEBACK=1"]

bundles = [
    Extension(
        name,
        [str(source)],
        include_dirs=["nength_cli/native"],
        depends=[str(header) for header in Path("nength_cli/native").glob("*.h")],
        extra_compile_args=FLAGS,
    )
    for name, source in bundling["join"](FOLDER).items()
]
gc.disable()  # Cython would spend a sixth of its time on it
bundles = cythonize(bundles, include_path=[str(FOLDER)], compiler_directives=DIRECTIVES, quiet=True)
for bundle in bundles:
    bundling["cool"](Path(bundle.sources[0]))

setup(ext_modules=bundles, options={"build_ext": {"parallel": os.cpu_count()}})
