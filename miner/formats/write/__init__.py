"""Models as files, and as pm4py's objects."""

from collections.abc import Mapping

from miner.flow import Flow, flow_of
from miner.formats.write.objects import to_pm4py
from miner.formats.write.pnml import to_pnml
from rulekit.errors import unknown
from rulekit.logs import Log
from rulekit.nets import Net

__all__ = ["FORMATS", "render", "to_pm4py"]

FORMATS = (".pnml", ".bpmn", ".svg", ".png", ".pdf", ".dot")
SHOW_FLOW = FORMATS[1:]


def render(
    net: Net, suffix: str, *, frequencies: Mapping[str, int] | None = None, log: Log | None = None
) -> bytes:
    """The net as a file of one of the `FORMATS`. Equal nets give equal bytes.

    With a `log`, pictures and BPMN show how its cases flow through the net. Pictures show
    `frequencies` under the activities. PNML and BPMN leave them out, since another tool would take
    them for part of the name.
    """
    if log is None or suffix.lower() not in SHOW_FLOW:
        return render_with(net, None, suffix, frequencies)
    return render_with(net, flow_of(net, log), suffix, frequencies)


def render_with(
    net: Net, flow: Flow | None, suffix: str, frequencies: Mapping[str, int] | None
) -> bytes:
    """As `render`, with a log that is aligned already."""
    if suffix.lower() == ".pnml":
        return to_pnml(net)
    from miner.pictures.drawing import to_dot, to_image, to_svg
    from miner.pictures.flow.files import draw

    match suffix.lower():
        case ".bpmn":
            from miner.formats.write.bpmn import to_bpmn  # networkx is slow to import

            return to_bpmn(net, flow)
        case ".svg" | ".png" | ".pdf" | ".dot" as kind if flow:
            return draw(flow, kind[1:], frequencies)
        case ".svg":
            return to_svg(net, frequencies=frequencies).encode()
        case ".dot":
            return to_dot(net, frequencies=frequencies).encode()
        case ".png" | ".pdf" as kind:
            return to_image(net, kind[1:], frequencies=frequencies)
    raise unknown("output format", suffix, FORMATS)
