from nength_cli.index._paths import Paths

class Nearest:
    def __init__(self, paths: Paths, chosen: bytes) -> None: ...
