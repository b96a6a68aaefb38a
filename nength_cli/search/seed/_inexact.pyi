from nength_cli.search._matcher import Matcher
from nength_cli.search.seed._verification import Anchors
from nength_cli.search.seed.schemes import Seeding
from nength_cli.search.tolerance import Tolerance

class Inexact(Matcher):
    def __init__(
        self, tolerance: Tolerance, exact: Matcher, stepper: Matcher, anchors: Anchors, seeding: Seeding
    ) -> None: ...
