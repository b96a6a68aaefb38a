"""Names that stay text in a spreadsheet."""


def is_formula(name: bytes) -> bool:
    return name[:1] in (b"=", b"+", b"-", b"@") and not name[1:].isdigit()


def as_text(name: bytes, separator: bytes) -> bytes:
    """One that would run as a formula gets a leading '."""
    name = b"'" * is_formula(name) + name
    return b'"' + name.replace(b'"', b'""') + b'"' if any(each in name for each in (separator, b'"', b"\r")) else name
