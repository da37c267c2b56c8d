"""A flow as an SVG, PNG, PDF or DOT file."""

from collections.abc import Mapping

from miner.flow import Flow
from miner.pictures.drawing import FONT, digraph, escaped, wrap
from miner.pictures.flow.charting import STYLES, Plan
from miner.pictures.flow.legend import with_legend
from miner.pictures.flow.palette import PAPER
from miner.pictures.flow.traffic import Traffic
from rulekit.memo import memoised

_PAGE = 3, 2
"""A file has the style that reads best on a page of this shape, such as a slide."""


@memoised
def plans(flow: Flow) -> tuple[Plan, ...]:
    """A plan in each style."""
    return _planned(Traffic(flow))


def draw(flow: Flow, kind: str, frequencies: Mapping[str, int] | None = None) -> bytes:
    """An "svg", "png", "pdf" or "dot" of a workflow net with its flow."""
    if kind == "dot":
        return _source(Traffic(flow, frequencies)).encode()
    every = plans(flow) if frequencies is None else _planned(Traffic(flow, frequencies))
    plan = max(every, key=_legibility)
    chart = with_legend(plan.chart(), plan.traffic, plan.emphasis)
    return chart.svg().encode() if kind == "svg" else chart.image(kind)


def _planned(traffic: Traffic) -> tuple[Plan, ...]:
    return tuple(Plan(traffic, style) for style in STYLES)


def _legibility(plan: Plan) -> float:
    return plan.style.gain * min(_PAGE[0] / plan.layout.width, _PAGE[1] / plan.layout.height)


def _source(traffic: Traffic) -> str:
    """The same counts, colours and widths for Graphviz to lay out."""
    lines = [
        "graph [rankdir=LR ranksep=0.25 nodesep=0.25]",
        f'node [fontname="{FONT}" fontsize=11 width=0.15 height=0.15 margin="0.08,0.04"]',
        "edge [arrowsize=0.6]",
    ]
    for node, number in traffic.nodes.items():
        tone, (name, passes, fault) = traffic.tone(node), traffic.caption(node)
        rows = [*(wrap(name) if name else ()), f"{passes} {fault}".strip()]
        label = "\\n".join(map(escaped, rows))
        form = "ellipse" if traffic.net.is_place(node) else "box"
        look = f'shape={form} style=filled fillcolor="{tone.fill if name else PAPER}"'
        look += f' color="{tone.line}" fontcolor="{tone.ink}"'
        look += " group=road" * (node in traffic.road)
        lines.append(f'n{number} [{look} label="{label}"]')
    for arc in traffic.arcs:
        tail, head = (traffic.nodes[node] for node in arc)
        look = f'color="{traffic.tone(arc).line}" penwidth={traffic.thickness(arc):.2f}'
        lines.append(f"n{tail} -> n{head} [{look} weight={100 if arc in traffic.lit else 1}]")
    return digraph("\n".join(lines))
