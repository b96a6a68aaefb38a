from nength_cli.formats.reads._reads import Parser

class AlignmentParser(Parser):
    binary: bool
    with_bases: bool
    header: bytes
    def __init__(
        self, source: str, binary: bool, header_lines: int, with_others: bool = False, in_pairs: bool = False
    ) -> None: ...
