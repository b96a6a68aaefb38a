"""An index that changes while it is in use."""

import os
import shutil

import pytest
from helpers import TOY, build

from nength_cli import NengthError


def cut(path):
    os.truncate(path, 0)


def overwrite(path):
    build(TOY.replace("ACGTT", "ACCTT"), "other.nength")
    shutil.copyfile("other.nength", path)


def patch(path):
    with open(path, "r+b") as file:
        data = file.read()
        file.seek(data.rindex(b"ref"))
        file.write(b"x")
    os.utime(path, (1, 1))


@pytest.mark.parametrize("change", [cut, overwrite, patch])
@pytest.mark.parametrize("compact", [False, True])
def test_a_change_is_an_error_that_names_the_file(change, compact):
    index = build(TOY, "g.nength", compact=compact)
    assert index.query("TTGTTA").hits == 1
    change("g.nength")
    for use in lambda: index.query("TTGTTA"), lambda: index.extract("out"), index.invert, index.verify:
        with pytest.raises(NengthError, match=r"g\.nength was overwritten or cut"):
            use()


def test_touching_or_replacing_it_changes_nothing():
    index = build(TOY, "g.nength")
    os.utime("g.nength", (1, 1))
    assert index.query("TTGTTA").hits == 1
    build(">a\nCCCC\n", "g.nength")
    assert index.query("TTGTTA").hits == 1
