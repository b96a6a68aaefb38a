from nength_cli.native._buffer import Buffer

class Names:
    text: Buffer
    starts: Buffer
    count: int

class Table:
    names: Names
    places: Buffer
    defined: Buffer
    text: Buffer
    starts: Buffer
    links: Buffer
    kinds: Buffer
    segment_notes: Buffer
    link_notes: Buffer
    bases: int
    line: int
    def number_of(self, name: bytes) -> int: ...
    def name(self, number: int) -> bytes: ...
    def is_defined(self, number: int) -> bool: ...
    def add_segment(self, name: bytes, sequence: bytes, length: int, note: bytes) -> bool: ...
    def add_link(self, tail: int, head: int, overlap: int, note: bytes) -> None: ...
    def add_kind(self, kind: bytes) -> None: ...
    def forget_text(self) -> None: ...
