from nength_cli.search._letters import Letters

class Matcher:
    letters: Letters
