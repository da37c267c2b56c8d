"""Slow and plain definitions, against which the nets and the rules are tested."""

import warnings
from itertools import chain, combinations

import networkx as nx
import sympy

from rulekit import Net


def net_of(text):
    """A net from lines such as `t1=a: p1 p2 > p3`, where `=a` gives the activity."""
    wiring = {}
    for line in text.replace(";", "\n").strip().splitlines():
        head, arcs = line.split(":")
        name, _, label = head.strip().partition("=")
        wiring[name] = (label or None, *(side.split() for side in arcs.split(">")))
    return Net(wiring)


def some_of(items):
    """Every non-empty subset, as a sorted tuple."""
    items = sorted(items)
    return list(chain.from_iterable(combinations(items, n + 1) for n in range(len(items))))


def incidence(net):
    """Places by transitions. The last column leads from the sink back to the source."""
    sides = [wiring[1:] for wiring in net.wiring.values()] + [([net.sink], [net.source])]
    return sympy.Matrix([[(p in post) - (p in pre) for pre, post in sides] for p in net.places])


def in_span(columns):
    """A test for whether a vector is a linear combination of the matrix's columns."""
    normals = [list(normal) for normal in columns.T.nullspace()]
    return lambda v: all(sum(a * b for a, b in zip(n, v, strict=True) if b) == 0 for n in normals)


def is_free_choice(net):
    presets = [set(net.preset(t)) for t in net.transitions]
    return all(a == b or not a & b for a, b in combinations(presets, 2))


def is_siphon(net, places):
    return {t for p in places for t in net.preset(p)} <= {t for p in places for t in net.postset(p)}


def fire(net, sequence):
    """The tokens after the sequence, as a sorted list. Fails if a transition is not enabled."""
    tokens = [net.source]
    for t in sequence:
        for p in net.preset(t):
            tokens.remove(p)
        tokens += net.postset(t)
    return sorted(tokens)


def enabled(net, tokens):
    return [t for t in net.transitions if set(net.preset(t)) <= set(tokens)]


def traces(net, longest):
    """The complete traces of a safe net, up to that length."""
    queue = [(frozenset([net.source]), ())]
    seen = set(queue)
    for marking, trace in queue:
        for t in enabled(net, marking):
            label, pre, post = net.wiring[t]
            state = (marking.difference(pre).union(post), (*trace, label) if label else trace)
            if len(state[1]) <= longest and state not in seen:
                seen.add(state)
                queue.append(state)
    return {trace for marking, trace in seen if marking == {net.sink}}


def graph(net):
    drawn = nx.DiGraph(net.arcs)
    drawn.add_nodes_from(net.nodes)
    return drawn


def woflan_says_sound(net):
    from pm4py.algo.analysis.woflan import algorithm as woflan
    from pm4py.objects.petri_net.obj import Marking, PetriNet
    from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

    theirs = PetriNet()
    node = {p: PetriNet.Place(p) for p in net.places}
    theirs.places.update(node.values())
    node |= {t: PetriNet.Transition(t, t) for t in net.transitions}
    theirs.transitions.update(node[t] for t in net.transitions)
    for tail, head in net.arcs:
        add_arc_from_to(node[tail], node[head], theirs)
    markings = Marking({node[net.source]: 1}), Marking({node[net.sink]: 1})
    options = {"return_asap_when_not_sound": True, "print_diagnostics": False}
    with warnings.catch_warnings(action="ignore"):
        return woflan.apply(theirs, *markings, parameters=options)
