"""Models as files, and as pm4py's objects."""

from collections.abc import Mapping

from miner.formats.write.objects import to_pm4py
from miner.formats.write.pnml import to_pnml
from miner.pictures.drawing import to_dot, to_image, to_svg
from rulekit.errors import unknown
from rulekit.nets import Net

__all__ = ["FORMATS", "render", "to_pm4py"]

FORMATS = (".pnml", ".bpmn", ".svg", ".png", ".pdf", ".dot")


def render(net: Net, suffix: str, *, frequencies: Mapping[str, int] | None = None) -> bytes:
    """The net as a file of one of the `FORMATS`. Equal nets give equal bytes.

    Pictures show `frequencies` under the activities. PNML and BPMN leave them out, since another
    tool would take them for part of the name.
    """
    match suffix.lower():
        case ".pnml":
            return to_pnml(net)
        case ".bpmn":
            from miner.formats.write.bpmn import to_bpmn  # networkx is slow to import

            return to_bpmn(net)
        case ".svg":
            return to_svg(net, frequencies=frequencies).encode()
        case ".dot":
            return to_dot(net, frequencies=frequencies).encode()
        case ".png" | ".pdf" as kind:
            return to_image(net, kind[1:], frequencies=frequencies)
    raise unknown("output format", suffix, FORMATS)
