from nength_cli.native._buffer import Buffer
from nength_cli.search._matcher import Matcher

class Screened(Matcher):
    def __init__(self, exact: Matcher, screen: memoryview, found: Buffer | None) -> None: ...
