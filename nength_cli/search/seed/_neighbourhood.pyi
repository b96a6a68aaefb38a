from nength_cli.align._letters import Letters
from nength_cli.index._segments import Segments
from nength_cli.index._states import States
from nength_cli.search._matcher import Matcher

class Neighbourhood:
    def __init__(self, finder: Matcher, states: States, segments: Segments, letters: Letters, indels: bool) -> None: ...
