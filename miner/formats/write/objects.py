"""A net or a log as pm4py's objects."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from rulekit.nets import Net


def to_pm4py(net: Net) -> tuple[Any, Any, Any]:
    """pm4py's Petri net, initial marking and final marking."""
    from pm4py.objects.petri_net.obj import Marking, PetriNet
    from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

    places = {p: PetriNet.Place(p) for p in net.places}
    transitions = {t: PetriNet.Transition(t, net.label(t)) for t in net.transitions}
    theirs = PetriNet("synthminer", set(places.values()), set(transitions.values()))
    nodes = places | transitions
    for tail, head in net.arcs:
        add_arc_from_to(nodes[tail], nodes[head], theirs)
    return theirs, Marking({places[net.source]: 1}), Marking({places[net.sink]: 1})


def log_to_pm4py(variants: Iterable[tuple[Sequence[str], int]]) -> Any:
    """pm4py's log with so many cases of each trace, and their events a second apart."""
    from pm4py.objects.log.obj import Event, EventLog, Trace

    start, cases = datetime(2000, 1, 1, tzinfo=UTC), []
    for trace, count in variants:
        events = [
            Event({"concept:name": activity, "time:timestamp": start + timedelta(seconds=i)})
            for i, activity in enumerate(trace)
        ]
        cases += [Trace(events)] * count
    return EventLog(cases)
