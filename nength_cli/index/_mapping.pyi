import mmap

class Mapping:
    data: mmap.mmap
    was_cut: bool
    def __init__(self, descriptor: int) -> None: ...
    def was_written(self) -> bool: ...
