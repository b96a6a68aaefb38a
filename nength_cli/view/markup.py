"""Elements of SVG, in which a user's text stays text."""

import re
from html import escape
from typing import Any

_NOT_IN_XML = re.compile("[\x00-\x1f\x7f\ufffe\uffff]")
INK, FAINT = "#222222", "#777777"


def as_text(name: bytes, most: int = 10**9) -> str:
    text = _NOT_IN_XML.sub("\ufffd", name.decode(errors="replace"))
    return text if len(text) <= most else text[: most - 1] + "\u2026"


def element(tag: str, *children: str, text: str = "", tip: str = "", **attributes: str | float) -> str:
    """`children` are elements. An attribute has _ for -, and may end in one more."""
    values = {name: f"{value:.1f}" if isinstance(value, float) else str(value) for name, value in attributes.items()}
    given = "".join(f' {name.rstrip("_").replace("_", "-")}="{escape(value)}"' for name, value in values.items())
    inside = f"<title>{escape(tip)}</title>" * bool(tip) + escape(text) + "".join(children)
    return f"<{tag}{given}>{inside}</{tag}>" if inside else f"<{tag}{given}/>"


def label(x: float, y: float, text: str, **attributes: Any) -> str:
    """Its middle is at the height `y`."""
    return element("text", text=text, x=x, y=y + 3.8, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1, tip: str = "") -> str:
    return element("line", tip=tip, x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour, stroke_width=float(width))


def text_width(text: str) -> float:
    """No font is at hand to measure, so this is a little more than a usual one takes."""
    return sum(11.5 if ord(each) > 0x2E7F else 8.2 if each.isupper() or each in "#mw" else 6.3 for each in text)
