from nength_cli.mapping._seeds import Seeder

class Leads:
    def __init__(self, seeder: Seeder, most: int) -> None: ...
