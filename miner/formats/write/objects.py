"""A net as pm4py's objects."""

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
