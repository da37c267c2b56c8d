"""PNML, as ProM, pm4py, WoPeD, PIPE, TAPAAL and the standard write it."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder

from miner.formats.read import limits
from miner.formats.read.drafts import Arc, Draft
from miner.formats.read.markup import Parser, document_kind, local
from miner.formats.read.pnml_labels import labels_of, text_of
from miner.formats.read.reading import quoted
from rulekit.errors import InputError

_REFERENCES = ("referencePlace", "referenceTransition")
_ARCS = {
    "arc": "normal",
    "inputArc": "normal",
    "outputArc": "normal",
    "inhibitorArc": "inhibitor",
    "transportArc": "transport",
}
"""The elements that are arcs, each with the type that it has unless it says otherwise."""

_ORDINARY = ("normal", "regular", "standard", "ordinary", "default")


def read_pnml(root: Element) -> Draft:
    """The one net of a PNML document."""
    nets = root.findall("net")
    if len(nets) != 1:
        raise InputError(f"The file holds {len(nets)} nets. Save one net to a file of its own.")
    elements = list(_on_pages(nets[0]))
    nodes = _by_id(e for e in elements if e.tag in ("place", "transition", *_REFERENCES))
    places = {name: e for name, e in nodes.items() if e.tag == "place"}
    real = {name: _resolve(name, nodes) for name in nodes}
    return Draft(
        places=list(places),
        labels=labels_of({name: e for name, e in nodes.items() if e.tag == "transition"}),
        arcs=[_arc(e, real) for e in elements if e.tag in _ARCS],
        initial={name: _number(_field(e, "initialMarking"), name, 0) for name, e in places.items()},
        final=_final_marking(nets[0], places),
    )


def model_tree(text: Iterable[str]) -> Element:
    """A PNML or BPMN document, without the prefixes of its tags."""
    builder = TreeBuilder()
    depth = elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        if not elements and local(tag) not in ("pnml", "definitions"):
            raise InputError(
                f"This file is {document_kind(local(tag))}, not a Petri net. Give PNML or BPMN."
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


def _on_pages(parent: Element) -> list[Element]:
    """The elements of a net and of its pages, with each subprocess in place of its transition."""
    elements = list(_on_plain_pages(parent))
    if any(e.tag in ("module", "instance") for e in elements):
        raise InputError("The net is made of modules, which are not supported. Flatten it first.")
    pages = [e for e in elements if e.tag == "page"]
    if not pages:
        return elements
    inner = {page: [e for net in page.findall("net") for e in _on_pages(net)] for page in pages}
    # A subprocess that was never drawn has only its outer places, and stays one activity.
    inner = {p: es for p, es in inner.items() if any(e.tag == "transition" for e in es)}
    replaced = {page.get("id") for page in inner}
    if stray := replaced - {e.get("id") for e in elements if e.tag == "transition"}:
        raise InputError(
            f"The page {quoted(min(map(str, stray)))} holds a net that refines no transition. "
            "Give it the id of its transition, or save it to a file of its own."
        )
    ends = {e: {e.get("source"), e.get("target")} for e in elements if e.tag in _ARCS}
    border = set[str | None]().union(*(both for both in ends.values() if both & replaced))
    kept = [e for e in elements if e.tag != "page" and not ends.get(e, set()) & replaced]
    return [e for e in kept if e.tag != "transition" or e.get("id") not in replaced] + [
        e for es in inner.values() for e in es if e.tag != "place" or e.get("id") not in border
    ]


def _on_plain_pages(parent: Element) -> Iterator[Element]:
    """WoPeD's page of a subprocess holds a net, and is not entered."""
    for element in parent:
        if element.tag == "page" and element.find("net") is None:
            yield from _on_plain_pages(element)
        else:
            yield element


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


def _field(element: Element, name: str) -> str:
    """What the standard keeps in a child, and some tools in an attribute."""
    return text_of(element.find(name)) or element.get(name, "")


def _number(text: str, owner: str, default: int) -> int:
    text = text.strip().removeprefix("Default,")  # PIPE names the token's colour.
    if text and not (text.isdecimal() and len(text) < 19):
        raise InputError(
            f"{quoted(owner)} has {quoted(text)} where a number of tokens belongs. "
            "Only place/transition nets are supported."
        )
    return int(text) if text else default


def _arc(element: Element, real: dict[str, str]) -> Arc:
    tail, head = element.get("source", ""), element.get("target", "")
    marks = [e for e in element.iter() if e.tag.lower() in ("arctype", "type")]
    kinds = [*(text_of(e) or e.get("value") for e in marks), element.get("type")]
    kind = next(filter(None, kinds), _ARCS[element.tag]).strip().lower()
    if element.find("hlinscription") is not None:
        kind = "coloured"
    elif element.get("inscription", "").startswith(("[", "(")) and kind == "normal":
        kind = "timed"
    weight = 1
    if kind in _ORDINARY:
        written = text_of(element.find("inscription")) or element.get("weight")
        written = written or element.get("inscription", "")
        kind, weight = "normal", _number(written, element.get("id", tail), 1)
    return Arc(real.get(tail, tail), real.get(head, head), weight, kind)


def _final_marking(net: Element, places: dict[str, Element]) -> dict[str, int]:
    markings = [
        {
            p.get("idref", ""): _number(text_of(p), p.get("idref", ""), 1)
            for p in marking.findall("place")
        }
        for marking in net.iterfind(".//finalmarkings/marking")
    ]
    markings.append(
        {name: _number(_field(e, "finalMarking"), name, 0) for name, e in places.items()}
    )
    distinct = {tuple(sorted((p, n) for p, n in marking.items() if n)) for marking in markings}
    distinct.discard(())
    if len(distinct) > 1:
        raise InputError(
            f"The net has {len(distinct)} final markings. Only workflow nets are supported: "
            "keep one."
        )
    return dict(distinct.pop()) if distinct else {}
