"""The kernels are compiled together, and each keeps its own names."""

import ast
import importlib
import runpy

from helpers import ROOT

import nength_cli


def test_each_kernel_has_the_classes_and_functions_of_its_stub():
    stubs = sorted(ROOT.glob("nength_cli/**/_*.pyi"))
    assert [stub.with_suffix(".pyx") for stub in stubs] == sorted(ROOT.glob("nength_cli/**/*.pyx"))
    for stub in stubs:
        kernel = importlib.import_module(".".join(stub.relative_to(ROOT).with_suffix("").parts))
        for node in ast.parse(stub.read_text()).body:
            if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
                found = getattr(kernel, node.name)
                methods = [each.name for each in node.body if isinstance(each, ast.FunctionDef)]
                assert set(methods) <= {*dir(found), "__buffer__"}, stub  # a method only from Python 3.12


def test_a_name_that_two_kernels_define_is_two_things():
    from nength_cli.formats.graphs import _table
    from nength_cli.index import _names

    assert _table.Names is not _names.Names
    assert _names.Names.__module__ == f"{nength_cli.__name__}._searching"


def test_only_code_is_renamed():
    renamed = runpy.run_path(str(ROOT / "bundling.py"))["_renamed"]
    code = '''x = FAR + self.FAR + FARTHER  # FAR\n"""FAR\nFAR""", b"FAR", 'FAR', f"FAR {FAR:,} {a.FAR}"'''
    assert renamed(code, {"FAR": "N"}) == code.replace("= FAR", "= N").replace("{FAR", "{N")
