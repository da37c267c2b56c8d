"""BPMN 2.0 with its diagram."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from miner.formats.write.gateways import Kind, Process, to_process
from miner.formats.write.markup import add, document
from miner.formats.write.waypoints import right_angled
from miner.pictures.drawing import extent, wrap
from miner.pictures.layout import Shape
from rulekit.nets import Net

_DEFINITIONS = {
    "xmlns": "http://www.omg.org/spec/BPMN/20100524/MODEL",
    "xmlns:bpmndi": "http://www.omg.org/spec/BPMN/20100524/DI",
    "xmlns:dc": "http://www.omg.org/spec/DD/20100524/DC",
    "xmlns:di": "http://www.omg.org/spec/DD/20100524/DI",
    "id": "definitions",
    "targetNamespace": "urn:synthminer",
    "exporter": "synthminer",
}


def to_bpmn(net: Net) -> bytes:
    """A process with the language of a sound free-choice net."""
    process = to_process(net)
    flows = {flow: f"flow_{number}" for number, flow in enumerate(process.flows, 1)}
    root = Element("definitions", _DEFINITIONS)
    _add_model(root, process, flows)
    _add_diagram(root, process, flows)
    return document(root)


def _add_model(root: Element, process: Process, flows: dict[tuple[str, str], str]) -> None:
    model = add(root, "process", id="process", isExecutable="false")
    incoming, outgoing = defaultdict(list), defaultdict(list)
    for (tail, head), flow in flows.items():
        outgoing[tail].append(flow)
        incoming[head].append(flow)
    for node, kind in process.kinds.items():
        element = add(model, kind.value, id=node)
        if kind is Kind.TASK:
            element.set("name", process.activities[node])
        elif kind in (Kind.XOR, Kind.AND):
            splits = len(outgoing[node]) > 1
            element.set("gatewayDirection", "Diverging" if splits else "Converging")
        for tag, found in ("incoming", incoming[node]), ("outgoing", outgoing[node]):
            for flow in found:
                add(element, tag, flow)
    for (tail, head), flow in flows.items():
        add(model, "sequenceFlow", id=flow, sourceRef=tail, targetRef=head)


def _add_diagram(root: Element, process: Process, flows: dict[tuple[str, str], str]) -> None:
    shapes = {node: _shape(process, node) for node in process.kinds}
    centres, routes = right_angled(shapes, process.flows)
    diagram = add(root, "bpmndi:BPMNDiagram", id="diagram")
    plane = add(diagram, "bpmndi:BPMNPlane", id="plane", bpmnElement="process")
    for node, (width, height, _) in shapes.items():
        shape = add(plane, "bpmndi:BPMNShape", id=f"{node}_shape", bpmnElement=node)
        if process.kinds[node] is Kind.XOR:
            shape.set("isMarkerVisible", "true")
        x, y = centres[node]
        add(shape, "dc:Bounds", x=x - width / 2, y=y - height / 2, width=width, height=height)
    for edge, flow in flows.items():
        line = add(plane, "bpmndi:BPMNEdge", id=f"{flow}_edge", bpmnElement=flow)
        for x, y in routes[edge]:
            add(line, "di:waypoint", x=x, y=y)


def _shape(process: Process, node: str) -> Shape:
    if node in process.activities:
        width, height = extent(wrap(process.activities[node]))
        return Shape(max(100, width + 30), max(60, height + 24))
    return Shape(36, 36) if process.kinds[node] in (Kind.START, Kind.END) else Shape(40, 40)
