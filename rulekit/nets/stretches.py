"""Stretches of a net: places along which one token walks, until it leaves for one place.

In a sequence p → a → q → b → r, the places p and q are a stretch, and r is its exit. A further
place that is marked exactly while the stretch is changes nothing, so it can always be added. That
is how rules open a parallel branch beside any part of a net, block or not.
"""

from collections.abc import Collection, Iterable

from rulekit.memo import memoised
from rulekit.nets.net import Net, Nodes, nodes
from rulekit.nets.rank import minimal_siphon
from rulekit.nets.structure import flow_order, reach


class Strand:
    """Places that together always hold one token."""

    def __init__(self, net: Net, places: set[str]) -> None:
        self.places = places
        self._next = {
            p: [q for t in net.postset(p) for q in net.postset(t) if q in places]
            for p in reversed(flow_order(net))
            if p in places
        }
        self._bit = bit = {p: 1 << i for i, p in enumerate(self._next)}
        self._sure = sure = dict.fromkeys(bit, -1) | {net.sink: bit[net.sink]}
        """For each place, those that its token cannot avoid."""
        changed = True
        while changed:
            changed = False
            for p, later in self._next.items():
                common = -1 if later else 0
                for q in later:
                    common &= sure[q]
                if common | bit[p] != sure[p]:
                    sure[p], changed = common | bit[p], True

    def stretch(self, places: Collection[str]) -> tuple[Nodes, str]:
        """The least stretch that holds these places, of which none is the sink, and its exit."""
        common = -1
        for p in places:
            common &= self._sure[p]
        exits = [p for p, bit in self._bit.items() if bit & common and p not in places]
        exit = max(exits, key=lambda p: self._sure[p].bit_count())
        return self.before(exit, places), exit

    def before(self, exit: str, places: Collection[str]) -> Nodes:
        """The least stretch with this exit that holds those of the places which must lead there."""
        bound = [p for p in places if p != exit and self._sure[p] & self._bit[exit]]
        return nodes(reach(bound, lambda p: [q for q in self._next[p] if q != exit]))


@memoised
def strands(net: Net) -> list[Strand]:
    """Strands that cover a sound free-choice net."""
    found: list[Strand] = []
    for place in flow_order(net):
        if net.is_place(place) and not any(place in strand.places for strand in found):
            found.append(Strand(net, minimal_siphon(net, place)))
    return found


def rim(net: Net, places: Iterable[str]) -> tuple[list[str], list[str]] | None:
    """The transitions that enter the places and those that leave, unless one moves two tokens."""
    places = nodes(places)
    givers = [t for p in places for t in net.preset(p)]
    takers = [t for p in places for t in net.postset(p)]
    if len(set(givers)) < len(givers) or len(set(takers)) < len(takers):
        return None
    return [t for t in givers if t not in takers], [t for t in takers if t not in givers]


def check_stretch(net: Net, places: Nodes, exit: str) -> str | None:
    if not places or not all(map(net.is_place, places)) or {net.source, net.sink} & {*places}:
        return "a stretch consists of places between the source and the sink"
    if (found := rim(net, places)) is None:
        return "a transition takes or gives two tokens in the stretch"
    if not all(exit in net.postset(t) for t in found[1]):
        return f"a token can leave the stretch for another place than {exit}"
    return None


def shadowed(net: Net, places: Nodes, exit: str) -> tuple[Net, str]:
    """The net with a new place beside a stretch, and that place. A silent join ends both."""
    found = rim(net, places)
    assert found
    entering, leaving = found
    last = net.new_place()
    if exit == net.sink:  # the end stays the end
        end, pre = net.end, net.preset(net.end)
        net, join = net.add_transition(pre, [last]).rewire(end, inputs=[last]), end
    else:
        join = net.new_transition()
        net = net.add_transition([last], [exit])
        for t in leaving:
            net = net.rewire(t, outputs={*net.postset(t), last} - {exit})
    shadow = net.new_place()
    return net.add_place(entering, [join], shadow), shadow
