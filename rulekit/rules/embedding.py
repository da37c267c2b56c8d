"""Finding the left side of a rewrite in a net."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from rulekit.nets import Net
from rulekit.nets.net import Nodes
from rulekit.proofs.proof import consumers, is_set, producers
from rulekit.rules.match import Scope
from rulekit.rules.notation import Drawn, bare, place_names

Binding = dict[str, Any]
"""The node for each name, and for each set its sorted places."""

_TRYING = 6  # the effort of trying one node for one name


class _End(NamedTuple):
    """The inputs or the outputs of a transition of the side."""

    singles: tuple[str, ...]
    rest: str | None


class _Slot(NamedTuple):
    """A transition to find, and a place found earlier that it takes from or gives to, if any."""

    name: str
    mark: str | None
    ends: tuple[_End, _End]
    takes: str | None
    gives: str | None


class Embedder:
    """Binds one transition after another, each next to those before it where the side allows."""

    def __init__(self, left: Drawn, kept: Collection[str]) -> None:
        names, side = place_names(left), bare(left)
        self._slots = _plan(left)
        self._singles = [p for p in names if not is_set(p)]
        self._sets = [p for p in names if is_set(p)]
        self._degrees = {
            p: (len(producers(side, p)), len(consumers(side, p))) for p in names if p not in kept
        }

    def bindings(self, net: Net, scope: Scope, given: Mapping[str, Any]) -> Iterator[Binding]:
        """Each way in which the side lies in the net with its transitions in the region.

        Names that are `given` stand for nothing else.
        """
        return self._from(0, {}, net, scope, given)

    def _from(
        self, depth: int, bound: Binding, net: Net, scope: Scope, given: Mapping[str, Any]
    ) -> Iterator[Binding]:
        slot, last, wiring = self._slots[depth], depth + 1 == len(self._slots), net.wiring
        name, mark, (inputs, outputs), _, _ = slot
        for t in _candidates(slot, bound, net, scope, given):
            label, pre, post = wiring[t]
            if mark and (mark == "silent") != (label is None):
                continue
            if not scope.effort.spend(_TRYING):
                return
            if t in bound.values():
                continue
            for half in self._ends(inputs, pre, {**bound, name: t}, net, scope, given):
                for whole in self._ends(outputs, post, half, net, scope, given):
                    if not last:
                        yield from self._from(depth + 1, whole, net, scope, given)
                    elif not any(whole[p] in whole[s] for p in self._singles for s in self._sets):
                        yield whole

    def _ends(
        self,
        end: _End,
        places: Nodes,
        bound: Binding,
        net: Net,
        scope: Scope,
        given: Mapping[str, Any],
    ) -> Iterator[Binding]:
        """The ways to share out the places among the names of one end of a transition."""
        singles, rest = end
        if len(places) < len(singles) or (rest is None and len(places) > len(singles)):
            return
        if singles:
            name, others = singles[0], _End(singles[1:], rest)
            for place in places:
                if name in bound:
                    fits = bound[name] == place
                else:
                    fits = place not in bound.values() and given.get(name, place) == place
                if fits and self._is_bare(name, (place,), net) and scope.effort.spend(_TRYING):
                    left_over = tuple(p for p in places if p != place)
                    more = {**bound, name: place}
                    yield from self._ends(others, left_over, more, net, scope, given)
        elif rest is None:
            yield bound
        else:
            fits = bound.get(rest, places) == places == given.get(rest, places)
            if fits and self._is_bare(rest, places, net):
                yield {**bound, rest: places}

    def _is_bare(self, name: str, places: Nodes, net: Net) -> bool:
        """Whether places that are to be removed have no more arcs than the side shows."""
        shown = self._degrees.get(name)
        return not shown or all((len(net.preset(p)), len(net.postset(p))) == shown for p in places)


def _candidates(
    slot: _Slot, bound: Binding, net: Net, scope: Scope, given: Mapping[str, Any]
) -> Iterable[str]:
    if slot.name in given or slot.mark == "subject":
        t = given[slot.name] if slot.name in given else scope.subject(net)
        return scope.within([t]) if t and net.is_transition(t) else ()
    for near, step in ((slot.takes, net.postset), (slot.gives, net.preset)):
        if near and (found := bound[near]):
            return scope.within(step(found[0] if is_set(near) else found))
    return net.transitions if scope.region is None else filter(net.is_transition, scope.region)


def _plan(left: Drawn) -> list[_Slot]:
    """The subject first, and then always a neighbour of what is bound, if there is one."""
    slots: list[_Slot] = []
    seen, waiting = set[str](), dict(left)

    def urgency(t: str) -> tuple[bool, bool]:
        mark, inputs, outputs = left[t]
        return mark == "subject", not seen.isdisjoint(inputs + outputs)

    def near(names: tuple[str, ...]) -> str | None:
        return min(filter(seen.__contains__, names), key=is_set, default=None)

    def end(names: tuple[str, ...]) -> _End:
        return _End(tuple(p for p in names if not is_set(p)), next(filter(is_set, names), None))

    while waiting:
        mark, inputs, outputs = waiting.pop(t := max(waiting, key=urgency))
        slots.append(_Slot(t, mark, (end(inputs), end(outputs)), near(inputs), near(outputs)))
        seen.update(inputs, outputs)
    return slots
