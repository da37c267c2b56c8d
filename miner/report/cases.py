"""The flow picture and each variant's way through it, as data for the page."""

from bisect import bisect_right
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element

from miner.flow import Flow
from miner.pictures.flow.charting import Plan
from miner.pictures.flow.files import plans

MOVE_BUDGET = 750_000
"""The page holds the commonest variants, as many as have this many moves in all."""


def cases(flow: Flow) -> dict[str, Any]:
    """A node is its number in the pictures, and a variant is its cases and its moves' numbers.

    A move is its kind, its activity, its transition, and the place of an extra event after it.
    """
    every = plans(flow)
    traffic = every[0].traffic

    def nodes(t: str | None) -> list[int]:
        return [] if t is None else [traffic.nodes[t], traffic.nodes[flow.place_after(t)]]

    listed = max(1, bisect_right(list(accumulate(map(len, flow.runs))), MOVE_BUDGET))
    variants = zip(flow.log.variants[:listed], flow.runs[:listed], strict=True)
    return {
        "charts": [_chart(plan) for plan in every],
        "source": traffic.nodes[flow.place_after(None)],
        "moves": [[move.kind, move.activity, *nodes(move.transition)] for move in flow.moves],
        "variants": [[count, run.tolist()] for (_, count), run in variants],
    }


def _chart(plan: Plan) -> dict[str, Any]:
    chart = plan.chart(lit=False)
    size = {"width": round(chart.width), "height": round(chart.height)}
    scales = {"gain": round(plan.style.gain, 3), "emphasis": round(plan.emphasis, 3)}
    return size | scales | {"elements": list(map(_nested, chart.elements()))}


def _nested(element: Element) -> list[Any]:
    """The tag, the attributes, and the text or the children."""
    inside = [element.text] if element.text else map(_nested, element)
    return [element.tag, element.attrib, *inside]
