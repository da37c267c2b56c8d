"""BPMN 2.0 with tasks, and exclusive and parallel gateways. Each sequence flow becomes a place."""

from collections import Counter, defaultdict
from xml.etree.ElementTree import Element

from miner.formats.read import limits
from miner.formats.read.reading import quoted
from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.nets.silence import fused

_TASKS = {"task"} | {
    f"{kind}Task"
    for kind in ("user", "service", "manual", "script", "send", "receive", "businessRule")
}
_NODES = {*_TASKS, "startEvent", "endEvent", "exclusiveGateway", "parallelGateway"}
_REMARKS = {
    *("documentation", "extensionElements", "laneSet", "textAnnotation", "association", "group"),
    *("dataObject", "dataObjectReference", "dataStoreReference", "ioSpecification", "property"),
    *("auditing", "monitoring", "correlationSubscription", "performer", "potentialOwner"),
}
"""Elements that say nothing about the order of the tasks."""
_SUPPORTED = "Only tasks, exclusive and parallel gateways, and start and end events are supported."
_INSIDE = ("multiInstanceLoopCharacteristics", "standardLoopCharacteristics")
_JUMPS = ("terminate", "error", "cancel", "compensate")
"""Events that stop or start other parts of the process."""

_Row = tuple[str | None, list[str], list[str]]


def read_bpmn(root: Element) -> Net:
    """The net of the one process in a document."""
    processes = [p for p in root.findall("process") if any(e.tag not in _REMARKS for e in p)]
    if len(processes) != 1:
        raise InputError(
            f"The BPMN file holds {len(processes)} processes. Save one to a file of its own."
        )
    elements = [element for element in processes[0] if element.tag not in _REMARKS]
    limits.NODES.check(len(elements))
    _check_supported(elements)
    nodes = {e.get("id", ""): e for e in elements if e.tag in _NODES}
    if len(nodes) < sum(e.tag in _NODES for e in elements) or "" in nodes:
        raise InputError("Some element has no id, or that of another. Give each its own.")
    into, out_of = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    flows = [element for element in elements if element.tag == "sequenceFlow"]
    for number, flow in enumerate(flows, 1):
        tail, head = flow.get("sourceRef", ""), flow.get("targetRef", "")
        if tail not in nodes or head not in nodes:
            raise InputError(f"{_named(flow)} does not join two elements. Mend or remove it.")
        out_of[tail].append(f"p{number}")
        into[head].append(f"p{number}")
    _check_splits(nodes, flows, out_of)
    rows = [
        row
        for n, name in enumerate(nodes)
        for row in _rows(nodes[name], n, into[name], out_of[name])
    ]
    frame: dict[str, _Row] = {
        "start": (None, ["source"], ["first"]),
        "end": (None, ["last"], ["sink"]),
    }
    return fused(Net(frame | {f"t{number}": row for number, row in enumerate(rows, 1)}))


def _rows(node: Element, number: int, into: list[str], out_of: list[str]) -> list[_Row]:
    """Any flow starts a node, and all go on from it. Each gateway differs in one of the two."""
    for flows, end, kind in (into, "incoming", "startEvent"), (out_of, "outgoing", "endEvent"):
        if bool(flows) == (node.tag == kind):
            remedy = "Remove it" if flows else "Connect it, or give it a start or an end event"
            raise InputError(f"{_named(node)} has {'an' if flows else 'no'} {end} flow. {remedy}.")
    into, out_of, merged = into or ["first"], out_of or ["last"], [f"q{number}"]
    if node.tag == "parallelGateway":
        return [(None, into, out_of)]
    rows: list[_Row] = [(None, [place], merged) for place in into]
    if node.tag == "exclusiveGateway":
        return rows + [(None, merged, [place]) for place in out_of]
    name = node.get("name", "") if node.tag in _TASKS else ""
    return [*rows, (name if name.strip() else None, merged, out_of)]


def _check_supported(elements: list[Element]) -> None:
    strange = [(e.tag, e) for e in elements if e.tag not in _NODES and e.tag != "sequenceFlow"]
    marks = (*_INSIDE, *(f"{kind}EventDefinition" for kind in _JUMPS))
    strange += [(inner.tag, e) for e in elements for inner in e if inner.tag in marks]
    if strange:
        first = dict(reversed(strange))
        listed = [
            f"{tag} ({_label(first[tag])}{f' and {count - 1} more' * (count > 1)})"
            for tag, count in Counter(tag for tag, _ in strange).most_common(5)
        ]
        raise InputError(f"The process has {', '.join(listed)}. {_SUPPORTED}")


def _check_splits(
    nodes: dict[str, Element], flows: list[Element], out_of: dict[str, list[str]]
) -> None:
    for flow in flows:
        node = nodes[tail := flow.get("sourceRef", "")]
        guarded = flow.find("conditionExpression") is not None and len(out_of[tail]) > 1
        if guarded and not node.tag.endswith("Gateway"):
            raise InputError(
                f"{_named(node)} has flows with conditions, which act as an inclusiveGateway. "
                f"{_SUPPORTED}"
            )


def _label(element: Element) -> str:
    return quoted(element.get("name") or element.get("id", ""))


def _named(element: Element) -> str:
    return f"The {element.tag} {_label(element)}"
