"""Which place would forbid most: proposals for a further synchronisation.

If the net lets a and b run side by side and the log always has a first, then b should wait for a.
A place between them needs further inputs for the cases that reach b without a, so that it is filled
exactly as often as it is emptied. Such sets are those that every invariant weighs like b's cluster.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from rulekit.conformance.evidence import Evidence
from rulekit.nets.algebra import place_span
from rulekit.nets.net import Nodes, nodes
from rulekit.nets.structure import reach
from rulekit.work import Effort

_ODDS = 8
"""Two activities count as ordered if one order is this many times as common as the other."""
_NEAR = 32
"""The further inputs are sought among so many transitions before the cluster."""
_TRIED, _KEPT = 24, 2
"""For each pair, how many sets of inputs are held against the cases, and how many are proposed."""


def unseen_orders(evidence: Evidence, effort: Effort) -> Iterator[tuple[Nodes, Nodes]]:
    """The inputs and outputs of dependent places, those first that forbid most."""
    net, e, size = evidence.net, evidence, len(evidence.transitions)
    rows = np.flatnonzero(e.event)
    loose = e.ready[rows[1:]] < rows[:-1]
    pairs = e.transition[rows[:-1][loose]] * size + e.transition[rows[1:][loose]]
    free = np.bincount(pairs, e.weight[rows[1:][loose]], size * size).reshape(size, size)
    lead = free - _ODDS * free.T
    ordered = np.argwhere(lead > max(4, e.log.cases / 100)).tolist()
    seen = set()
    for a, b in sorted(ordered, key=lambda pair: -lead[pair[0], pair[1]]):
        first, then = e.transitions[a], e.transitions[b]
        silent = [t for p in net.preset(then) for t in net.preset(p) if net.label(t) is None]
        for takers in dict.fromkeys(net.cluster(t).transitions for t in (then, *silent)):
            if not effort.spend(2000):
                return
            found = [(_merit(e, g, takers), g) for g in islice(_givers(e, first, takers), _TRIED)]
            for merit, givers in sorted(found, key=lambda item: -item[0])[:_KEPT]:
                if merit > 0 and (givers, takers) not in seen:
                    seen.add((givers, takers))
                    yield givers, takers


def _givers(evidence: Evidence, first: str, takers: Nodes) -> Iterator[Nodes]:
    """The sets of up to five transitions, with the first, that weigh like the takers."""
    net, span = evidence.net, place_span(evidence.net)
    earlier = reach([first, *takers], net.preset)
    near = [t for t in earlier if net.is_transition(t) and t != first][:_NEAR]
    weight = {t: span.weight([t]) for t in near}
    owed = span.weight(takers) - span.weight([first])
    groups: list[tuple[int, tuple[str, ...]]] = [(0, ()), *((weight[t], (t,)) for t in near)]
    groups += [(weight[s] + weight[t], (s, t)) for s, t in combinations(near, 2)]
    by_weight = defaultdict(list)
    for own, group in groups:
        by_weight[own].append(group)
    seen = set()
    for own, group in groups:
        for other in by_weight.get(owed - own, ()):
            givers = nodes((first, *group, *other))
            if len(givers) == 1 + len(group) + len(other) and givers not in seen:
                seen.add(givers)
                yield givers


def _merit(evidence: Evidence, givers: Nodes, takers: Nodes) -> float:
    """How often the takers would wait longer, less a price for the cases that break the place."""
    e, gives, takes = evidence, evidence.rows(givers), evidence.rows(takers)
    late = e.born[gives] >= e.due[takes]
    waits = e.born[gives] > e.ready[takes]
    return float((e.weight[takes] * np.where(late, -_ODDS, waits)).sum()) - len(givers)
