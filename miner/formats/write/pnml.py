"""PNML: a place/transition net of ISO 15909-2, with what ProM and pm4py add to it."""

import re
from collections.abc import Iterator
from itertools import count
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element

from miner.formats.write.markup import add, document
from miner.pictures.drawing import sketch
from rulekit.nets import Net

_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
_XML_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


def to_pnml(net: Net) -> bytes:
    """The net with its layout, both markings, and ProM's mark on silent transitions."""
    plan = sketch(net)
    layout = plan.layout()
    spare = _spare_ids(net)
    ids = {node: node if _XML_ID.fullmatch(node) else next(spare) for node in plan.shapes}
    root = Element("pnml", xmlns=f"{_GRAMMAR}/pnml")
    model = add(root, "net", id=next(spare), type=f"{_GRAMMAR}/ptnet")
    add(add(model, "name"), "text", "synthminer")
    page = add(model, "page", id=next(spare))
    for node in sorted(plan.shapes, key=net.is_transition):
        is_place = net.is_place(node)
        activity = None if is_place else net.label(node)
        element = add(page, "place" if is_place else "transition", id=ids[node])
        add(add(element, "name"), "text", node if activity is None else activity)
        if activity is None and not is_place:
            mark = {"activity": "$invisible$", "localNodeID": str(uuid5(NAMESPACE_OID, ids[node]))}
            add(element, "toolspecific", tool="ProM", version="6.4", **mark)
        graphics = add(element, "graphics")
        add(graphics, "position", x=layout.centres[node][0], y=layout.centres[node][1])
        add(graphics, "dimension", x=plan.shapes[node].width, y=plan.shapes[node].height)
        if node == net.source:
            add(add(element, "initialMarking"), "text", "1")
    for (tail, head), route in layout.routes.items():
        arc = add(page, "arc", id=next(spare), source=ids[tail], target=ids[head])
        if bends := route[3:-2:3]:
            graphics = add(arc, "graphics")
            for x, y in bends:
                add(graphics, "position", x=x, y=y)
    final = add(add(model, "finalmarkings"), "marking")
    add(add(final, "place", idref=ids[net.sink]), "text", "1")
    return document(root)


def _spare_ids(net: Net) -> Iterator[str]:
    taken = set(net.nodes)
    return (name for number in count(1) if (name := f"id{number}") not in taken)
