"""A flow as an SVG, PNG, PDF or DOT file."""

from miner.flow import Flow
from miner.pictures.drawing import FONT, digraph, escaped, printable, wrap
from miner.pictures.flow.charting import STYLES, Plan
from miner.pictures.flow.legend import with_legend
from miner.pictures.flow.overlay import Overlay
from miner.pictures.flow.palette import CHANGED, PAPER
from miner.pictures.flow.traffic import Traffic

_PAGE = 3, 2
"""A file has the style that reads best on a page of this shape, such as a slide."""


def plans(flow: Flow, overlay: Overlay) -> list[Plan]:
    """A plan in each style."""
    traffic = Traffic(flow, overlay)
    return [Plan(traffic, style) for style in STYLES]


def draw(flow: Flow, kind: str, overlay: Overlay) -> bytes:
    """An "svg", "png", "pdf" or "dot" of a workflow net with its flow."""
    if kind == "dot":
        return _source(Traffic(flow, overlay)).encode()
    plan = max(plans(flow, overlay), key=_legibility)
    chart = with_legend(plan.chart(), plan.traffic, plan.emphasis)
    return chart.svg().encode() if kind == "svg" else chart.image(kind)


def _legibility(plan: Plan) -> float:
    return plan.style.gain * min(_PAGE[0] / plan.layout.width, _PAGE[1] / plan.layout.height)


def _source(traffic: Traffic) -> str:
    """The same counts, colours and widths for Graphviz to lay out."""
    lines = [
        "graph [rankdir=LR ranksep=0.25 nodesep=0.25]",
        f'node [fontname="{FONT}" fontsize=11 width=0.15 height=0.15 margin="0.08,0.04"]',
        "edge [arrowsize=0.6]",
    ]
    if traffic.overlay.filter:
        lines.append(f'graph [label="{escaped(printable(traffic.overlay.filter))}"]')
    for node, number in traffic.nodes.items():
        tone, (name, passes, fault) = traffic.tone(node), traffic.caption(node)
        rows = [*(wrap(name) if name else ()), f"{passes} {fault}".strip()]
        label = "\\n".join(map(escaped, rows))
        form = "ellipse" if traffic.net.is_place(node) else "box"
        look = f'shape={form} style=filled fillcolor="{tone.fill if name else PAPER}"'
        look += f' color="{tone.line}" fontcolor="{tone.ink}"'
        look += f' color="{CHANGED}" peripheries=2' * (node in traffic.overlay.changed)
        look += " group=road" * (node in traffic.road)
        lines.append(f'n{number} [{look} label="{label}"]')
    for arc in traffic.arcs:
        tail, head = (traffic.nodes[node] for node in arc)
        look = f'color="{traffic.tone(arc).line}" penwidth={traffic.thickness(arc):.2f}'
        lines.append(f"n{tail} -> n{head} [{look} weight={100 if arc in traffic.lit else 1}]")
    return digraph("\n".join(lines))
