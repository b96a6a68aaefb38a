from nength_cli.align._letters import Letters
from nength_cli.align._local import LocalAligner
from nength_cli.paths._coordinates import Coordinates

class Projector:
    letters: Letters
    def __init__(self, coordinates: Coordinates, aligner: LocalAligner, least_score: int) -> None: ...
