from nength_cli.search._matcher import Matcher
from nength_cli.search.seed._both_ends import BothEnds
from nength_cli.search.seed._verification import Verifier
from nength_cli.search.seed.schemes import Schemes
from nength_cli.search.tolerance import Tolerance

class Inexact(Matcher):
    def __init__(
        self,
        tolerance: Tolerance,
        exact: Matcher,
        backtracker: Matcher,
        verifier: Verifier,
        schemes: Schemes,
        both_ends: BothEnds | None,
    ) -> None: ...
