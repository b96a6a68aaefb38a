from nength_cli.search._matcher import Matcher
from nength_cli.search.tolerance import Tolerance

class Either(Matcher):
    def __init__(self, tolerance: Tolerance, inner: Matcher) -> None: ...
