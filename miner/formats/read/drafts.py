"""A net as another tool describes it, and the checks that make it a `Net`."""

import re
from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

import attrs

from miner.formats.read import limits
from miner.formats.read.reading import listed, quoted
from rulekit.errors import InputError
from rulekit.nets import Net

_UNSUPPORTED = {
    "inhibit|reset|read|test": "Inhibitor, reset and read arcs are not supported: model it with "
    "ordinary arcs",
    "time|transport": "Timed nets are not supported: export it as an untimed place/transition net",
    "colou?r": "Coloured nets are not supported: unfold it to a place/transition net",
}


class Arc(NamedTuple):
    tail: str
    head: str
    weight: int
    kind: str

    def __str__(self) -> str:
        return f"The arc from {quoted(self.tail)} to {quoted(self.head)}"


@attrs.frozen
class Draft:
    """Nodes, arcs and markings, which may hold more than a `Net` can express."""

    places: list[str]
    labels: dict[str, str | None]
    arcs: list[Arc]
    initial: dict[str, int]
    final: dict[str, int]

    def build(self) -> Net:
        """The net. Only what a `Net` cannot express is refused; its faults are for the checks."""
        limits.NODES.check(len(self.places) + len(self.labels))
        if not self.places:
            raise InputError("The net has no places. Export it again as a Petri net.")
        inputs: dict[str, set[str]] = {t: set() for t in self.labels}
        outputs: dict[str, set[str]] = {t: set() for t in self.labels}
        places = set(self.places)
        for arc in self.arcs:
            if arc.tail in places and arc.head in inputs:
                place, side = arc.tail, inputs[arc.head]
            elif arc.head in places and arc.tail in outputs:
                place, side = arc.head, outputs[arc.tail]
            else:
                raise InputError(
                    f"{arc} does not join a place and a transition of the net. Mend or remove it."
                )
            _check_ordinary(arc, repeated=place in side)
            side.add(place)
        fed, drained = set[str]().union(*outputs.values()), set[str]().union(*inputs.values())
        source = self._end("initial", self.initial, fed, drained)
        sink = self._end("final", self.final, drained, fed)
        wiring = {t: (label, inputs[t], outputs[t]) for t, label in self.labels.items()}
        return Net(wiring, source, sink, self.places)

    def _end(self, which: str, marking: Mapping[str, int], inner: set[str], used: set[str]) -> str:
        """The marked place or, without a marking, the first one outside `inner`, or a new one."""
        marked = {place: tokens for place, tokens in sorted(marking.items()) if tokens}
        if strange := sorted(marked.keys() - set(self.places)):
            raise InputError(f"The {which} marking names {listed(strange)}, no place of the net.")
        if marked and list(marked.values()) != [1]:
            raise InputError(
                f"The {which} marking has {sum(marked.values())} tokens, in {listed(marked)}. "
                "Only workflow nets are supported: mark one place with one token."
            )
        outer = sorted((p for p in self.places if p not in inner), key=lambda p: p not in used)
        names = (f"{'source' if which == 'initial' else 'sink'}{n or ''}" for n in count())
        fresh = (name for name in names if name not in self.places and name not in self.labels)
        return next(iter(marked or outer or fresh))


def _check_ordinary(arc: Arc, *, repeated: bool) -> None:
    if arc.kind != "normal":
        found = (why for words, why in _UNSUPPORTED.items() if re.search(words, arc.kind))
        why = next(found, "Only ordinary arcs are supported: model it with those")
        raise InputError(f"{arc} is of the type {quoted(arc.kind)}. {why}.")
    if arc.weight != 1 or repeated:
        fault = "is there twice, a weight of 2" if arc.weight == 1 else f"has weight {arc.weight}"
        raise InputError(f"{arc} {fault}. Only arcs of weight 1 are supported.")
