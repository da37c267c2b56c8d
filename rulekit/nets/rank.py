"""Soundness of free-choice workflow nets in polynomial time, by the rank theorem.

The short-circuited net is live and safe exactly if it is covered by state-machine components,
every siphon holds the source, and its incidence matrix has a rank of one less than its number of
clusters (Desel and Esparza; Kemper and Bause).
"""

from rulekit.errors import InputError
from rulekit.memo import memoised
from rulekit.nets.algebra import transition_span
from rulekit.nets.net import Net, Nodes, nodes
from rulekit.nets.structure import check_free_choice, check_workflow, reach, unmarked_siphon
from rulekit.nets.witness import Witness


@memoised
def check_sound_by_rank(net: Net) -> Witness | None:
    """None if this free-choice net is a sound workflow net, else the condition that fails."""
    if fault := check_workflow(net):
        return fault
    if fault := check_free_choice(net):
        raise InputError(f"The rank theorem holds for free-choice nets only, but {fault}.")
    if siphon := unmarked_siphon(net):
        return Witness("siphon", f"the places {', '.join(siphon)} can never get a token", siphon)
    covered: set[str] = set()
    for place in net.places:
        if place not in covered:
            component = minimal_siphon(net, place)
            if fault := _check_state_machine(net, component):
                return fault
            covered |= component
    rank, clusters = transition_span(net).rank, len(net.clusters)
    if rank != clusters - 1:
        message = (
            f"the incidence matrix has rank {rank}, but {clusters} clusters need {clusters - 1}"
        )
        return Witness("rank", message)
    return None


def minimal_siphon(net: Net, place: str) -> set[str]:
    """A minimal siphon through the place: each transition is fed by its input nearest to it."""

    def forward(node: str) -> Nodes:
        return net.postset(node) or (net.source,)

    distance = reach([place], forward)

    def backward(p: str) -> list[str]:
        feeders = [min(net.preset(t), key=distance.__getitem__) for t in net.preset(p)]
        return feeders or [net.sink]

    return set(reach([place], backward))


def _check_state_machine(net: Net, component: set[str]) -> Witness | None:
    for t in net.transitions:
        taken = len(component.intersection(net.preset(t)))
        given = len(component.intersection(net.postset(t)))
        if taken != given:
            places = nodes(component)
            message = (
                f"{net.describe(t)} takes {taken} and gives {given} tokens in the places "
                f"{', '.join(places)}, which must always hold exactly one"
            )
            return Witness("component", message, (t, *places))
    return None
