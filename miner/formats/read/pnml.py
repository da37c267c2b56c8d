"""PNML, as ProM, pm4py, WoPeD, PIPE and the standard write it."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder

from miner.formats.read import limits
from miner.formats.read.drafts import Arc, Draft
from miner.formats.read.markup import Parser, document_kind, local
from miner.formats.read.reading import quoted
from rulekit.errors import InputError

_REFERENCES = ("referencePlace", "referenceTransition")


def read_pnml(text: Iterable[str]) -> Draft:
    """The one net of a PNML document."""
    root = _tree(text)
    nets = root.findall("net")
    if len(nets) != 1:
        raise InputError(f"The file holds {len(nets)} nets. Save one net to a file of its own.")
    elements = list(_on_pages(nets[0]))
    nodes = _by_id(e for e in elements if e.tag in ("place", "transition", *_REFERENCES))
    places = {name: e for name, e in nodes.items() if e.tag == "place"}
    real = {name: _resolve(name, nodes) for name in nodes}
    return Draft(
        places=list(places),
        labels={name: _label(e) for name, e in nodes.items() if e.tag == "transition"},
        arcs=[_arc(e, real) for e in elements if e.tag == "arc"],
        initial={name: _number(e.find("initialMarking"), name, 0) for name, e in places.items()},
        final=_final_marking(nets[0], places),
    )


def _tree(text: Iterable[str]) -> Element:
    builder = TreeBuilder()
    depth = elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        if not elements and local(tag) != "pnml":
            raise InputError(
                f"This file is {document_kind(local(tag))}, not a Petri net. Give a PNML file."
            )
        depth, elements = depth + 1, elements + 1
        limits.NESTING.check(depth)
        limits.ELEMENTS.check(elements)
        builder.start(local(tag), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        limits.FIELD.check(len(builder.end(local(tag)).text or ""))

    parser = Parser(start, end, builder.data)
    for piece in text:
        parser.feed(piece)
        limits.WHOLE.check(parser.fed)
    parser.close()
    return builder.close()


def _on_pages(parent: Element) -> Iterator[Element]:
    for element in parent:
        yield from _on_pages(element) if element.tag == "page" else (element,)


def _by_id(elements: Iterable[Element]) -> dict[str, Element]:
    nodes: dict[str, Element] = {}
    for element in elements:
        name = element.get("id")
        if not name or name in nodes:
            fault = f"repeats the id {quoted(name)}" if name else "has no id"
            raise InputError(f"A {element.tag} {fault}. Give each node an id of its own.")
        nodes[name] = element
    limits.NODES.check(len(nodes))
    return nodes


def _resolve(name: str, nodes: dict[str, Element]) -> str:
    """The node that a reference on another page stands for."""
    for _ in range(limits.NESTING.most):
        if name not in nodes or nodes[name].tag not in _REFERENCES:
            return name
        name = nodes[name].get("ref", "")
    raise InputError(f"The reference {quoted(name)} leads to no node. Point it at one.")


def _text(element: Element | None) -> str:
    if element is None:
        return ""
    return element.findtext("text") or element.findtext("value") or (element.text or "").strip()


def _number(element: Element | None, owner: str, default: int) -> int:
    text = _text(element).strip().removeprefix("Default,")  # PIPE names the token's colour.
    if text and not (text.isdecimal() and len(text) < 19):
        raise InputError(
            f"{quoted(owner)} has {quoted(text)} where a number of tokens belongs. "
            "Only place/transition nets are supported."
        )
    return int(text) if text else default


def _label(transition: Element) -> str | None:
    marks = [tool.get("activity") for tool in transition.findall("toolspecific")]
    name = _text(transition.find("name"))
    return None if "$invisible$" in marks or not name.strip() else name


def _arc(element: Element, real: dict[str, str]) -> Arc:
    tail, head = element.get("source", ""), element.get("target", "")
    kinds = [_text(e) or e.get("value", "") for e in element if e.tag in ("arctype", "type")]
    kind = next(filter(None, [*kinds, element.get("type")]), "normal").strip().lower()
    if element.find("hlinscription") is not None:
        kind = "coloured"
    weight = _number(element.find("inscription"), element.get("id", tail), 1)
    return Arc(real.get(tail, tail), real.get(head, head), weight, kind)


def _final_marking(net: Element, places: dict[str, Element]) -> dict[str, int]:
    markings = [
        {p.get("idref", ""): _number(p, p.get("idref", ""), 1) for p in marking.findall("place")}
        for marking in net.iterfind(".//finalmarkings/marking")
    ]
    markings.append({name: _number(e.find("finalMarking"), name, 0) for name, e in places.items()})
    distinct = {tuple(sorted((p, n) for p, n in marking.items() if n)) for marking in markings}
    distinct.discard(())
    if len(distinct) > 1:
        raise InputError(
            f"The net has {len(distinct)} final markings. Only workflow nets are supported: "
            "keep one."
        )
    return dict(distinct.pop()) if distinct else {}
