"""What a transition in PNML stands for: each tool has its own way to say so."""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from miner.formats.read.reading import quoted
from rulekit.errors import InputError

_INVISIBLE = "$invisible$"
_SILENT = re.compile(r"(is)?[_-]?(invisible|silent|hidden|tau)", re.IGNORECASE)
_VISIBLE = re.compile(r"(is)?[_-]?(visible|observable)", re.IGNORECASE)
_INDENTED = re.compile(r"\n[ \t]*(\S.*)\n[ \t]*")


def text_of(element: Element | None) -> str:
    """The text of a PNML label, in the standard's form or in an older one."""
    if element is None:
        return ""
    return element.findtext("text") or element.findtext("value") or (element.text or "").strip()


def labels_of(transitions: Mapping[str, Element]) -> dict[str, str | None]:
    """The activity of each transition, or None for a silent one."""
    for name, transition in transitions.items():
        if text_of(transition.find(".//type")).strip().lower() == "xor":
            raise InputError(
                f"The transition {quoted(name)} is an XOR, which takes one of its arcs only. "
                "Model the choice with a place."
            )
    events = {name: t.find("toolspecific/logevent") for name, t in transitions.items()}
    if any(event is not None for event in events.values()):
        labels = _logged(events)
    else:
        labels = {name: _name(transition) for name, transition in transitions.items()}
    return {
        name: label if label.strip() and not _is_marked(transitions[name], label) else None
        for name, label in labels.items()
    }


def _name(transition: Element) -> str:
    name = text_of(transition.find("name")) or transition.get("name", "")
    indented = _INDENTED.fullmatch(name)  # by a tool that lays out XML
    return indented[1] if indented else name


def _logged(events: Mapping[str, Element | None]) -> dict[str, str]:
    """ProM 5 links each visible transition to an event: an activity and a lifecycle transition."""
    parts = {
        name: (text_of(event.find("name")), text_of(event.find("type")))
        for name, event in events.items()
        if event is not None and _INVISIBLE not in "".join(event.itertext())
    }
    staged = len({stage.lower() for _, stage in parts.values() if stage}) > 1
    return dict.fromkeys(events, "") | {
        name: f"{activity}+{stage}" if staged and activity and stage else activity
        for name, (activity, stage) in parts.items()
    }


def _is_marked(transition: Element, label: str) -> bool:
    """Whether the transition has any tool's mark for silence."""
    for key, value in _properties(transition):
        word = value.strip().lower()
        if (
            (key == "activity" and word.startswith(_INVISIBLE))
            or (_SILENT.fullmatch(key) and word in ("true", "1", "yes"))
            or (_VISIBLE.fullmatch(key) and word in ("false", "0", "no"))
        ):
            return True
    return label == _INVISIBLE


def _properties(transition: Element) -> Iterator[tuple[str, str]]:
    """What is said of the transition itself, as opposed to its name or its picture."""
    yield from transition.items()
    for tool in transition.findall("toolspecific"):
        yield from tool.items()
    for child in (*transition, *transition.findall("toolspecific/*")):
        key = child.get("key") or child.get("name") or child.tag
        yield key, text_of(child) or child.get("value", "true")
