from nength_cli.align._letters import Letters

class Matcher:
    letters: Letters
