"""The words under a picture, so that it explains itself wherever it is pasted."""

from miner.flow import Flow
from miner.pictures.drawing import ems
from miner.pictures.flow.charting import SMALL, badge
from miner.pictures.flow.marks import Box, Chart, Curve, Group, Mark, Text
from miner.pictures.flow.palette import BUSY, DEVIATION, PAPER
from miner.pictures.flow.traffic import Traffic

_MARGIN, _ROW, _SIGN, _FONT = 12, 20, 26, 11


def headline(flow: Flow) -> str:
    """How many cases fit. The share is never rounded to all or to none."""
    fitting, cases = flow.fitting, flow.log.cases
    if cases == 1:
        return f"The one case {'fits' if fitting else 'does not fit'} this net."
    if fitting in (0, cases):
        return f"{'All' if fitting else 'None of the'} {cases:,} cases fit this net."
    share = 100 * fitting / cases
    percent = "over 99%" if share > 99 else "under 1%" if share < 1 else f"{share:.0f}%"
    return f"{fitting:,} of {cases:,} cases ({percent}) fit{'s' * (fitting == 1)} this net."


def with_legend(chart: Chart, traffic: Traffic, scale: float) -> Chart:
    """The chart above its headline and a key to the signs that it has."""
    flow = traffic.flow
    counted = "Activities show their events" if traffic.frequencies else "Numbers count passes"
    keys = {
        "case": f"The commonest case, step by step ({flow.log.variants[0][1]:,} like it)",
        "line": f"Lines are as thick as their traffic. {counted}",
    }
    if any(traffic.kind(node) == "place" for node in traffic.nodes):
        keys["place"] = "From a circle a case takes one way, from a box all ways"
    if flow.extra:
        keys["extra"] = "Events that the net does not allow at that point"
    widths = {key: scale * (_SIGN + _FONT * ems(text) + _MARGIN) for key, text in keys.items()}
    left = _MARGIN * scale
    width = max(chart.width, left + max(widths.values()))
    x, y = left, chart.height + _ROW * scale / 2
    marks: list[Mark] = [
        Text("headline", x, y, headline(flow), 13 * scale, BUSY.ink, bold=True, flush=True)
    ]
    y += _ROW * scale
    for key, text in keys.items():
        if x > left and x + widths[key] > width:
            x, y = left, y + _ROW * scale
        marks += _sign(key, x + 10 * scale, y, scale)
        marks.append(Text("key", x + _SIGN * scale, y, text, _FONT * scale, BUSY.soft, flush=True))
        x += widths[key]
    return Chart(width, y + _ROW * scale, [*chart.groups, Group({"class": "legend"}, marks)])


def _sign(key: str, x: float, y: float, scale: float) -> list[Mark]:
    if key == "case":
        return badge("1", x, y, scale)
    if key == "line":
        return [Curve([(x + scale * step, y) for step in (-10, -3, 3, 10)], 3 * scale, BUSY.line)]
    if key == "place":
        return [Box("sign", x, y, 11 * scale, 11 * scale, 5.5 * scale, PAPER, BUSY.line, scale)]
    pill = Box("sign", x, y, 22 * scale, 15 * scale, 7.5 * scale, DEVIATION.fill, DEVIATION.line)
    return [pill, Text("sign", x, y, "+n", SMALL * scale, DEVIATION.ink)]
