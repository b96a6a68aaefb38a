from nength_cli.index._segments import Segments

class Alignment:
    def __init__(self, segments: Segments) -> None: ...
