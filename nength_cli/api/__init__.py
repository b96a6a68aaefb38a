"""The public names. docs/python.md describes them."""

from nength_cli.api.building import build
from nength_cli.api.index import Index, open_index
from nength_cli.api.results import Count, Hit, Span
from nength_cli.view.picture import Picture

__all__ = ["Count", "Hit", "Index", "Picture", "Span", "build", "open_index"]
