from typing import Any

WHOLE_SHARE: int

class Tally:
    columns: int
    total: int

class Matrix(Tally):
    def __init__(self, columns: int, once_a_span: bool) -> None: ...

class Carriers(Tally):
    def __init__(self, names: list[bytes], json: bool, has_site: bool) -> None: ...

class Histogram(Matrix):
    def __init__(self, columns: int, json: bool) -> None: ...

class Coverage(Tally):
    def __init__(self, columns: int, memory: Any) -> None: ...
    def totals(self) -> Any: ...
