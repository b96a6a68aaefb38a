from nength_cli.paths._nearest import Nearest

class Reference:
    def __init__(self, nearest: Nearest) -> None: ...
