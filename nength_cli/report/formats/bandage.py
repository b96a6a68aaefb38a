"""The CSV that Bandage colours a graph by."""

from bisect import bisect_left
from collections import Counter
from typing import BinaryIO

from nength_cli.errors import counted, warn
from nength_cli.report.formats.cells import as_text, is_formula
from nength_cli.report.writer import RowWriter

_COLOUR = b"#d62728"


class BandageWriter(RowWriter):
    """Sums the `rank name` lines of the Touched report."""

    def __init__(self, file: BinaryIO, path_names: list[bytes]) -> None:
        super().__init__(file, b"Name,Colour,Matches\n")
        self._paths = sorted(path_names)
        self._touched: Counter[bytes] = Counter()

    def write(self, rows: memoryview | bytes) -> None:
        self._touched.update(bytes(rows).split(b"\n")[:-1])

    def finish(self) -> None:
        rows, guarded = [], 0
        for line in sorted(self._touched, key=lambda line: int(line.partition(b"\t")[0])):
            name = line.partition(b"\t")[2]
            if b"".join(self._paths[(at := bisect_left(self._paths, name)) : at + 1]).startswith(name):
                name += b"+"  # Bandage would take the bare name for the start of that path's
            guarded += is_formula(name)
            rows.append(b"%b,%b,%d\n" % (as_text(name, b","), _COLOUR, self._touched[line]))
        super().write(b"".join(rows))
        if guarded:
            warn(f"{counted(guarded, 'segment name')} that a spreadsheet would run as a formula got a leading '")
