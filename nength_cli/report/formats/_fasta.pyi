from nength_cli.align._letters import Letters
from nength_cli.report._output import Output
from nength_cli.report._report import Report
from nength_cli.report.view import View

class Fasta(Report):
    def __init__(self, view: View, output: Output, letters: Letters, alphabet: str) -> None: ...
