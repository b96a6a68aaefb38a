from nength_cli.report._nearest import Nearest

class Reference:
    def __init__(self, nearest: Nearest) -> None: ...
