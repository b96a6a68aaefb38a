from nength_cli.align._letters import Letters

class Words:
    def __init__(self, letters: Letters) -> None: ...
