from nength_cli.align._local import LocalAligner

class Candidates:
    def __init__(self, aligner: LocalAligner, least_score: int) -> None: ...
