"""Joins the kernels' sources into a few bundles, for setup.py to compile.

A small extension module spends most of its compile time on Cython's own support code and on the .pxd files that it
reads. A bundle pays for those once. It `include`s a copy of each file, with the same line numbers, in which the
cimports of other kernels are blank and a name that several kernels define is made unique.
"""

import builtins
import re
import runpy
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent
_SHARED = runpy.run_path(str(ROOT / "nength_cli/native/bundles.py"))  # the package cannot be imported yet
BUNDLES, bundle_of, _qualified = _SHARED["BUNDLES"], _SHARED["bundle_of"], _SHARED["qualified"]

_CIMPORT = re.compile(r"^from (nength_cli\S*) cimport (?:\(([^)]*)\)|(.*))", re.MULTILINE)
_OTHER_IMPORT = re.compile(r"^(?!from nength_cli\S* cimport)(?:from \S+ )?c?import (.*)", re.MULTILINE)
_PROSE = r'''\#.*|"""(?s:.*?)"""|(?<!f)"(?:\\.|[^"\\\n])*"|(?<!f)'(?:\\.|[^'\\\n])*\''''
_FORMATTED = r'''f"(?:\\.|[^"\\\n])*"'''
_BLOCK = r"(?m)^cp?def {}\b.*\n((?:(?: .*)?\n)*)"
_DEFINITION = re.compile(
    r"""^(?: (?:cp?def\ |ctypedef\ )? (?:packed\ )? (?:class|struct|enum|union|fused)\ (\w+)
           | (?:cp?def|def|ctypedef)\ (?!enum|extern) [^=(\n]*? (\w+) \ * (?:[=(]|$)
           | (\w+)\ =\  )""",
    re.MULTILINE | re.VERBOSE,
)
_MEMBER = re.compile(r"^ +(?!pass| )[^=(\n]*?(\w+) *(?:[=(:]|$)", re.MULTILINE)
_TALKS_TO_PYTHON = re.compile(
    r"""^static\ [^(=\n]*\b
        (?: __pyx_(?:pw_|tp_|[gs]etprop_|pymod_exec_|convert_)\w+ | __Pyx_(?:modinit|Init|Create)\w+
          | (?P<constructor>__pyx_pf_\w+__(?:c?init|get|set)__) )
        \( [^;{]* \{ (?s:.*?) ^\}""",
    re.MULTILINE | re.VERBOSE,
)
_COLD = """#ifdef __clang__
#define NENGTH_COLD __attribute__((optnone))
#else
#define NENGTH_COLD __attribute__((optimize("O0")))
#endif
"""


def join(folder: Path) -> dict[str, Path]:
    """Writes each bundle's .pyx and .pxd under `folder`, and returns the first by the bundle's name."""
    paths = sorted([*ROOT.glob("nength_cli/**/*.pxd"), *ROOT.glob("nength_cli/**/*.pyx")])
    files = {path.relative_to(ROOT): path.read_text("utf-8") for path in paths}
    unique = _unique_names(files)
    needs: dict[Path, list[Path]] = {}
    seen = {kernel: names.copy() for kernel, names in unique.items()}  # a .pyx sees what its .pxd cimports
    for path, text in files.items():
        needs[path] = [Path(*kernel.split(".")).with_suffix(".pxd") for kernel, _ in _cimports(text)]
        needs[path] += [each.with_suffix(path.suffix) for each in needs[path] if each.with_suffix(".pyx") in files]
        seen[_kernel(path)] |= {
            name: unique[kernel].get(name, name) for kernel, names in _cimports(text) for name in names
        }
    for path, text in files.items():
        _write(folder / f"{path}.pxi", _renamed(_without_preamble(text), seen[_kernel(path)]))
    order = list(TopologicalSorter(needs).static_order())
    sources = {}
    for number, bundle in enumerate(BUNDLES):
        sources[bundle] = folder / Path(*bundle.split(".")).with_suffix(".pyx")
        for suffix in ".pxd", ".pyx":
            own = [path for path in order if path.suffix == suffix and bundle_of(_kernel(path)) == bundle]
            lines = [f"from {earlier} cimport *\n" for earlier in BUNDLES[:number] if suffix == ".pxd"]
            lines += [f'include "{path.relative_to("nength_cli")}.pxi"\n' for path in own]
            _write(sources[bundle].with_suffix(suffix), "".join(lines))
    _write(folder / "nength_cli/__init__.pxd", "")
    return sources


def cool(source: Path) -> None:
    """Leaves the functions that only talk to Python unoptimised, which nearly halves the compiler's time.

    They are the argument parsers, the types' slots and properties, the module's set-up, and constructors with no loop.
    """

    def marked(found: re.Match[str]) -> str:
        is_hot = found["constructor"] and re.search(r"\b(for|while) \(", found[0])
        return found[0] if is_hot else f"NENGTH_COLD {found[0]}"

    signature, _, text = source.read_text("utf-8").partition("\n")  # Cython overwrites only a file that starts so
    if not text.startswith(_COLD):
        source.write_text(f"{signature}\n{_COLD}{_TALKS_TO_PYTHON.sub(marked, text)}", "utf-8")


def _kernel(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def _cimports(text: str) -> list[tuple[str, list[str]]]:
    return [(kernel, re.findall(r"\w+", long or short)) for kernel, long, short in _CIMPORT.findall(text)]


def _unique_names(files: dict[Path, str]) -> dict[str, dict[str, str]]:
    """For each kernel, the new names of what it defines. Names from Python and C are never changed."""
    defined: dict[str, set[str]] = {}
    counts = Counter(list(vars(builtins)))
    for path, text in files.items():
        code = re.sub(_PROSE, "", text)
        defined.setdefault(_kernel(path), set()).update(_members("enum", code), map("".join, _DEFINITION.findall(code)))
        counts.update(_members("extern", code) + re.findall(r"\w+", " ".join(_OTHER_IMPORT.findall(code))))
    counts.update(name for names in defined.values() for name in names)
    return {
        kernel: {name: _qualified(name, kernel) for name in names if counts[name] > 1}
        for kernel, names in defined.items()
    }


def _members(kind: str, code: str) -> list[str]:
    return _MEMBER.findall("".join(re.findall(_BLOCK.format(kind), code)))


def _without_preamble(text: str) -> str:
    def blank(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    return _CIMPORT.sub(blank, re.sub(r'\A""".*?"""', blank, text, flags=re.DOTALL))


def _renamed(text: str, names: dict[str, str]) -> str:
    def replace(found: re.Match[str]) -> str:
        if found["formatted"]:
            return re.sub(r"{.*?}", lambda field: _renamed(field[0], names), found[0])
        return names.get(found[0], found[0])

    return re.sub(rf"(?P<formatted>{_FORMATTED})|{_PROSE}|(?<![.\w])\w+", replace, text)


def _write(path: Path, text: str) -> None:
    """A file that has not changed keeps its time, so that its bundle is not compiled again."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
