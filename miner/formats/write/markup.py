"""Building XML that any name survives."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from miner.pictures.drawing import printable


def add(
    parent: Element, tag: str, text: str | None = None, /, **attributes: str | float
) -> Element:
    """Append a child. Numbers are coordinates, and are written as whole points."""
    values = {k: v if isinstance(v, str) else str(round(v)) for k, v in attributes.items()}
    child = SubElement(parent, tag, values)
    child.text = text
    return child


def document(root: Element) -> bytes:
    """The tree as an indented UTF-8 file."""
    indent(root)
    # A parser would read a bare carriage return as a line feed.
    text = printable(tostring(root, encoding="unicode")).replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
