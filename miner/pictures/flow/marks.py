"""The few shapes that a chart is made of, and how they become SVG, PNG and PDF."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from miner.pictures.drawing import FONT, SHARP, escaped, image_of
from miner.pictures.layout import Point

_ROUND = 0.448
"""How far from a corner, in radii, the control points of its quarter circle lie."""
_PIXELS, _COARSE = 10_000_000, 60
"""A PNG of more pixels gets fewer dots per inch, down to where small text can just be read."""
_PIECE = 8_000
"""Graphviz reads no quoted string of more than 16,384 bytes, but joins shorter ones."""


class Box(NamedTuple):
    """A rectangle with round corners, by its centre."""

    role: str
    x: float
    y: float
    width: float
    height: float
    radius: float
    fill: str
    stroke: str = "none"
    rim: float = 1


class Text(NamedTuple):
    """One line, by its centre; or by its left end, if it is `flush`."""

    role: str
    x: float
    y: float
    text: str
    size: float
    fill: str
    bold: bool = False
    flush: bool = False


class Curve(NamedTuple):
    """A cubic Bézier spline."""

    points: Sequence[Point]
    width: float
    stroke: str
    dashed: bool = False


class Tip(NamedTuple):
    """The corners of an arrowhead."""

    points: Sequence[Point]
    fill: str


Mark = Box | Text | Curve | Tip


class Group(NamedTuple):
    """The marks of one thing, with the attributes by which a page can tell what it is."""

    attributes: Mapping[str, str | int]
    marks: Sequence[Mark]


class Chart(NamedTuple):
    """A finished picture, from back to front. The unit is the point, and y grows downwards."""

    width: float
    height: float
    groups: Sequence[Group]

    def elements(self) -> list[Element]:
        """An SVG group for each group. All style is in attributes, which any program reads."""
        groups = []
        for attributes, marks in self.groups:
            groups.append(Element("g", {name: str(value) for name, value in attributes.items()}))
            groups[-1].extend(map(_element, marks))
        return groups

    def svg(self) -> str:
        width, height = round(self.width), round(self.height)
        root = Element("svg", width=f"{width}pt", height=f"{height}pt")
        root.attrib |= {"viewBox": f"0 0 {width} {height}", "font-family": FONT}
        root.set("xmlns", "http://www.w3.org/2000/svg")
        SubElement(root, "rect", width="100%", height="100%", fill="white")
        root.extend(self.elements())
        indent(root, "")
        return tostring(root, encoding="unicode") + "\n"

    def image(self, kind: str) -> bytes:
        """A "png" or a "pdf". Graphviz paints the shapes as a background, and sets the text."""
        marks = [mark for group in self.groups for mark in group.marks]
        shapes = " ".join(_xdot(mark, self.height) for mark in marks if not isinstance(mark, Text))
        pieces = (f'"{shapes[i : i + _PIECE]}"' for i in range(0, len(shapes), _PIECE))
        lines = [
            f'graph [bb="0,0,{self.width},{self.height}" pad=0 notranslate=true]',
            f"graph [_background={' + '.join(pieces)}]",
            "node [shape=plain]",
            f'corner [label="" pos="0,0"] opposite [label="" pos="{self.width},{self.height}"]',
        ]
        texts = (mark for mark in marks if isinstance(mark, Text))
        lines += (f"{i} [{self._label(text)}]" for i, text in enumerate(texts))
        affordable = round(72 * math.sqrt(_PIXELS / (self.width * self.height)))
        return image_of("\n".join(lines), kind, max(_COARSE, min(SHARP, affordable)))

    def _label(self, text: Text) -> str:
        font = f"{FONT} bold" if text.bold else FONT
        look = f'fontname="{font}" fontsize={text.size} fontcolor="{text.fill}"'
        x, label = text.x, escaped(text.text)
        if text.flush:
            x, label = (x + self.width) / 2, label + "\\l"
            look += f" shape=none fixedsize=true margin=0 width={(self.width - text.x) / 72:.3f}"
            look += " height=0.1"
        return f'{look} label="{label}" pos="{x:.1f},{self.height - text.y:.1f}"'


def towards(start: Point, end: Point, length: float) -> Point:
    share = length / (math.dist(start, end) or 1)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def rounded(corners: Sequence[Point], most: float) -> list[Point]:
    """The spline that follows these corners, and rounds each off by at most this radius."""
    spline = [corners[0]]
    for i in range(1, len(corners) - 1):
        before, corner, after = corners[i - 1 : i + 2]
        onward = math.dist(corner, after) / (1 if i == len(corners) - 2 else 2)
        radius = min(most, math.dist(spline[-1], corner), onward)
        start, end = towards(corner, before, radius), towards(corner, after, radius)
        spline += [spline[-1], start, start] if spline[-1] != start else []
        spline += [*(towards(corner, other, radius * _ROUND) for other in (before, after)), end]
    return [*spline, spline[-1], corners[-1], corners[-1]]


def _element(mark: Mark) -> Element:
    values: dict[str, str | float]
    match mark:
        case Box(role, x, y, width, height, radius, fill, stroke, rim):
            tag, values = "rect", {"class": role, "x": x - width / 2, "y": y - height / 2}
            values |= {"width": width, "height": height, "rx": radius, "fill": fill}
            values |= {"stroke": stroke, "stroke-width": rim}
        case Text(role, x, y, _, size, fill, bold, flush):
            tag, values = "text", {"class": role, "x": x, "y": y + 0.35 * size}
            values |= {"font-size": size, "fill": fill}
            values |= {"font-weight": "bold"} if bold else {}
            values |= {} if flush else {"text-anchor": "middle"}
        case Curve(points, width, stroke, dashed):
            tag, values = "path", {"d": f"M{_listed(points[:1])}C{_listed(points[1:])}"}
            values |= {"fill": "none", "stroke": stroke, "stroke-width": width}
            values |= {"stroke-dasharray": "3 3"} if dashed else {}
        case Tip(points, fill):
            tag, values = "polygon", {"points": _listed(points), "fill": fill}
    element = Element(tag, {k: v if isinstance(v, str) else _short(v) for k, v in values.items()})
    element.text = mark.text if isinstance(mark, Text) else None
    return element


def _short(number: float) -> str:
    return f"{number:.2f}".rstrip("0").removesuffix(".")


def _listed(points: Sequence[Point]) -> str:
    return " ".join(f"{_short(x)},{_short(y)}" for x, y in points)


def _xdot(mark: Box | Curve | Tip, height: float) -> str:
    """The mark in the drawing language of Graphviz, where y grows upwards."""
    match mark:
        case Box():
            operation, points = "b", _outline(mark)
            styles = [("C", mark.fill), ("c", mark.stroke), ("S", f"setlinewidth({mark.rim})")]
        case Curve():
            operation, points = "B", list(mark.points)
            styles = [("c", mark.stroke), ("S", f"setlinewidth({mark.width:.2f})")]
        case Tip():
            operation, points = "P", list(mark.points)
            styles = [("C", mark.fill), ("c", "none")]
    styles.append(("S", "dashed" if isinstance(mark, Curve) and mark.dashed else "solid"))
    words = [f"{key} {len(value)} -{value}" for key, value in styles]
    words += [operation, str(len(points)), *(f"{x:.2f} {height - y:.2f}" for x, y in points)]
    return " ".join(words).replace("4 -none", "9 -#ffffff00")


def _outline(box: Box) -> list[Point]:
    """A closed spline, clockwise from the middle of the top."""
    turns = [(0, -1), (1, -1), (1, 1), (-1, 1), (-1, -1), (0, -1)]
    corners = [(box.x + x * box.width / 2, box.y + y * box.height / 2) for x, y in turns]
    return rounded(corners, box.radius)
