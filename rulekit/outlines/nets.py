"""The net that an outline stands for, as one substitution for each flow."""

from collections.abc import Iterator, Sequence
from itertools import count

from rulekit.catalogue.substitution import fresh_names, substitute, substitution
from rulekit.nets import Net
from rulekit.nets.routing import routing
from rulekit.outlines.outline import END, Flow, Fork
from rulekit.rules.match import Match


def substitutions(root: Flow, activities: Sequence[str], net: Net) -> Iterator[tuple[Match, Net]]:
    """The applications of `substitute` that put an outline at a net's start, outermost first."""
    places, transitions = fresh_names(net, "p"), fresh_names(net, "t")
    waiting = [(net.start, root)]
    for transition, flow in waiting:
        drawing = _Drawing(flow, activities)
        part = drawing.thrifty()
        name = {p: p if p in (part.source, part.sink) else next(places) for p in part.places}
        name |= {t: t if t == part.start else next(transitions) for t in part.transitions}
        rename = name.__getitem__
        wiring = {
            name[t]: (None if t in drawing.branches else a, map(rename, i), map(rename, o))
            for t, (a, i, o) in part.wiring.items()
        }
        match = substitution(transition, Net(wiring))
        net = substitute.apply(net, match)
        yield match, net
        waiting += [(name[t], branch) for t, branch in drawing.branches.items()]


def to_net(root: Flow, activities: Sequence[str]) -> Net:
    """A sound free-choice net with the outline's language. Splits and joins are silent."""
    *_, (_, net) = substitutions(root, activities, Net.initial())
    return net


class _Drawing:
    """One flow with a silent transition for each step, and a stand-in for each branch."""

    def __init__(self, flow: Flow, activities: Sequence[str]) -> None:
        self.branches: dict[str, Flow] = {}
        self._wiring: dict[str, tuple[str | None, list[str], list[str]]] = {
            "start": (None, ["source"], ["p1"]),
            "end": (None, ["p2"], ["sink"]),
        }
        self._activities = activities
        self._places = (f"p{number}" for number in count(3))
        ins = ["p2", *(next(self._places) for _ in flow.parts)]
        outs = ["p1", *(next(self._places) for _ in flow.parts)]
        for slot, part in enumerate(flow.parts, 1):
            if isinstance(part, Fork):
                self._fork(part, ins[slot], outs[slot])
            else:
                self._add(activities[part], [ins[slot]], [outs[slot]])
        for i, j in flow.steps():
            self._add(None, [outs[i]], [ins[j]])

    def thrifty(self) -> Net:
        """The net with as few of those steps as `Routing` leaves."""
        table = routing(Net(self._wiring))
        return table.build(table.rows)

    def _fork(self, fork: Fork, first: str, last: str) -> None:
        links = {link: next(self._places) for link in fork.links}
        begun, ended = [], []
        for i, branch in enumerate(fork.branches):
            entry, exit = next(self._places), next(self._places)
            if waits := [p for (_, j), p in links.items() if j == i]:
                self._add(None, waits, [entry])
            else:
                begun.append(entry)
            if branch.rows == (2, END) and isinstance(only := branch.parts[0], int):
                self._add(self._activities[only], [entry], [exit])
            else:  # The label keeps it out of the routing.
                self.branches[self._add("branch", [entry], [exit])] = branch
            if frees := [p for (j, _), p in links.items() if j == i]:
                self._add(None, [exit], frees)
            else:
                ended.append(exit)
        self._add(None, [first], begun)
        self._add(None, ended, [last])

    def _add(self, label: str | None, inputs: list[str], outputs: list[str]) -> str:
        name = f"t{len(self._wiring)}"
        self._wiring[name] = label, inputs, outputs
        return name
