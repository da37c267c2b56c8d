"""A picture of a net before and after a rule."""

import re
from html import escape

from miner.pictures.drawing import extent, to_svg
from rulekit.nets import Net

_HEADING, _MARGIN = 24, 8


def before_and_after(before: Net, after: Net | None, names: bool = True) -> str:
    """One SVG with a net above the other. Nodes that come, go or change their label are marked."""

    def own(net: Net, other: Net) -> list[str]:
        shared = [t for t in net.transitions if other.is_transition(t)]
        gone = [node for node in net.nodes if node not in other.nodes]
        return gone + [t for t in shared if net.label(t) != other.label(t)]

    panels = {"before": to_svg(before, marked=own(before, after or before), names=names)}
    if after is not None:
        panels["after"] = to_svg(after, marked=own(after, before), names=names)
    return stacked(list(panels.items()))


def stacked(panels: list[tuple[str, str]]) -> str:
    """One SVG with drawings from Graphviz one above the other, each under its title."""
    parts, width, top = [], 0, 0
    for number, (title, svg) in enumerate(panels):
        size = re.match(r'<svg width="(\d+)pt" height="(\d+)pt"', svg)
        assert size, "Graphviz begins with the size"
        drawing = svg[size.end() :].replace(' id="', f' id="panel{number}-')
        parts += [
            f'<text x="{_MARGIN}" y="{top + _HEADING - _MARGIN}">{escape(title)}</text>\n',
            f'<svg y="{top + _HEADING}" width="{size[1]}" height="{size[2]}"{drawing}',
        ]
        width = max(width, int(size[1]), extent([title])[0] + 2 * _MARGIN)
        top += _HEADING + int(size[2])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{top}pt" '
        f'viewBox="0 0 {width} {top}" font-family="Helvetica,Arial,sans-serif" font-size="11">\n'
        f'<rect width="100%" height="100%" fill="white"/>\n{"".join(parts)}</svg>\n'
    )
