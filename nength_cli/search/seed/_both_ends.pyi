from nength_cli.search._matcher import Matcher
from nength_cli.search.seed._verification import Verifier

class BothEnds:
    def __init__(self, backtracker: Matcher, verifier: Verifier) -> None: ...
