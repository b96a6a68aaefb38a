from nength_cli.index._rows import Rows
from nength_cli.native._buffer import Buffer

def jump_table(rows: Rows, depth: int) -> Buffer: ...
