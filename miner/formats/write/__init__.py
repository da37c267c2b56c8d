"""Models as files, and as pm4py's objects."""

from collections.abc import Mapping
from typing import Any

from miner.flow import Flow, flow_of
from miner.formats.write.objects import to_pm4py
from miner.formats.write.pnml import to_pnml
from miner.formats.write.slpn import to_slpn
from miner.pictures.flow.overlay import Overlay
from rulekit.errors import InputError, unknown
from rulekit.logs import Log
from rulekit.nets import Net

__all__ = ["FORMATS", "render", "to_pm4py"]

FORMATS = (".pnml", ".bpmn", ".svg", ".png", ".pdf", ".dot")
PICTURES = FORMATS[2:]
SHOW_FLOW = (*FORMATS[1:], ".slpn")


def render(
    net: Net, suffix: str, *, frequencies: Mapping[str, int] | None = None, log: Log | None = None
) -> bytes:
    """The net as a file of one of the `FORMATS`. Equal nets give equal bytes.

    With a `log`, pictures and BPMN show how its cases flow through the net. Pictures show
    `frequencies` under the activities. PNML and BPMN leave them out, since another tool would take
    them for part of the name. With a `log`, ".slpn" gives the net with its weights.
    """
    flow = None if log is None or suffix.lower() not in SHOW_FLOW else flow_of(net, log)
    return render_with(net, flow, suffix, Overlay(frequencies))


def render_with(net: Net, flow: Flow | None, suffix: str, overlay: Overlay) -> bytes:
    """As `render`, with a log that is aligned already."""
    if suffix.lower() == ".pnml":
        return to_pnml(net)
    from miner.pictures.drawing import to_dot, to_image, to_svg
    from miner.pictures.flow.files import draw

    caption = ["Orange: differs from the given net."] * bool(overlay.changed) + [overlay.filter]
    plain: dict[str, Any] = {"frequencies": overlay.frequencies, "marked": overlay.changed}
    plain["caption"] = " ".join(filter(None, caption))
    match suffix.lower():
        case ".slpn" if flow:
            return to_slpn(flow)
        case ".slpn":
            raise InputError("The weights of an SLPN need a log that is aligned with the net.")
        case ".bpmn":
            from miner.formats.write.bpmn import to_bpmn  # networkx is slow to import

            return to_bpmn(net, flow)
        case ".svg" | ".png" | ".pdf" | ".dot" as kind if flow:
            return draw(flow, kind[1:], overlay)
        case ".svg":
            return to_svg(net, **plain).encode()
        case ".dot":
            return to_dot(net, **plain).encode()
        case ".png" | ".pdf" as kind:
            return to_image(net, kind[1:], **plain)
    raise unknown("output format", suffix, FORMATS)
