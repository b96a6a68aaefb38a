from nength_cli.mapping._seeds import Seeder
from nength_cli.paths._coordinates import Coordinates

class Extending:
    def __init__(self, seeder: Seeder, coordinates: Coordinates) -> None: ...
