from nength_cli.mapping._extending import Extending
from nength_cli.mapping._places import Places
from nength_cli.mapping._rescue import Rescue

class Choosing:
    def __init__(self, extending: Extending, places: Places, rescue: Rescue, chance: int, secondaries: int) -> None: ...
