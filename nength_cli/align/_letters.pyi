from nength_cli.index.layout import Description

class Letters:
    def __init__(self, description: Description, iupac: bool, pam5: str, pam: str, exact_end: int) -> None: ...
