"""Imports point up the table in docs/architecture.md."""

import re

from helpers import ROOT

PACKAGE = ROOT / "nength_cli"


def test_no_import_points_down():
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("\n\n")[2].splitlines()[2:]
    layers = {name: i for i, row in enumerate(table) for name in re.findall(r"`([\w/]+)", row.split("|")[1])}

    def layer(module):
        (found,) = [i for name, i in layers.items() if f"{module}/".startswith(name.rstrip("/") + "/")]
        return found

    files = [path for path in PACKAGE.rglob("*.p[yx]*") if path.suffix != ".pyc" and not path.stem.startswith("__")]
    assert len(files) > 100
    backwards = [
        (str(path), imported)
        for path in files
        for imported in re.findall(r"from nength_cli\.([\w.]+) c?import", path.read_text(encoding="utf-8"))
        if layer(imported.replace(".", "/")) > layer(str(path.relative_to(PACKAGE).with_suffix("")))
    ]
    assert backwards == []
