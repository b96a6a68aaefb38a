"""The public names. docs/python.md describes them."""

from nength_cli.api.building import build
from nength_cli.api.index import Index, open_index
from nength_cli.api.results import Count, Hit, Span

__all__ = ["Count", "Hit", "Index", "Span", "build", "open_index"]
