from nength_cli.paths._projection import Projector

class Places:
    def __init__(self, projector: Projector) -> None: ...
