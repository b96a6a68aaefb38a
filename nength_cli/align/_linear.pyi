from nength_cli.align._letters import Letters

class Linear:
    def __init__(self, letters: Letters) -> None: ...
