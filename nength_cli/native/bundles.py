"""Finds the kernels, which bundling.py compiles into a few large extension modules, under their own names."""

import importlib
import re
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

BUNDLES = ("nength_cli._searching", "nength_cli._building")  # each may cimport from those before it
_BUILDING = re.compile(r"nength_cli\.(graph|formats\.graphs|transform|paper|shards)\.")
_KERNEL = re.compile(r"nength_cli(\.[a-z]+)+\._[a-z]\w*")


def bundle_of(kernel: str) -> str:
    return BUNDLES[bool(_BUILDING.match(kernel))]


def qualified(name: str, kernel: str) -> str:
    """What a name is called in a bundle if several kernels define it."""
    return f"{name}_in_{kernel.partition('.')[2].replace('.', '_')}"


class _Finder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _KERNEL.fullmatch(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        bundle = importlib.import_module(bundle_of(module.__name__))

        def attribute(name: str) -> object:
            own = qualified(name, module.__name__)
            return getattr(bundle, own if hasattr(bundle, own) else name)

        vars(module)["__getattr__"] = attribute


def find_kernels() -> None:
    sys.meta_path.insert(0, _Finder())
