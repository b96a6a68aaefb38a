"""Compiles the kernels. Everything else about the package is in pyproject.toml."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}

# No -march: machine.h picks its instructions at run time. An -O level in CFLAGS is left as it is.
FLAGS = [] if re.search(r"(^| )-O", os.environ.get("CFLAGS", "")) else ["-O3", "-g0"]
FLAGS += ["-fno-strict-aliasing", "-Wno-sign-compare"]

kernels = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["nength_cli/native"],
        depends=[str(header) for header in Path("nength_cli/native").glob("*.h")],
        extra_compile_args=FLAGS,
    )
    for source in sorted(Path("nength_cli").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(kernels, build_dir="build/cython", compiler_directives=DIRECTIVES, quiet=True),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
