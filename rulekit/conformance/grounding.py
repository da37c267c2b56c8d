"""Whether an activity stands among neighbours that it has in the log.

Support can be had behind a model move: a rare outcome placed after another, which it never follows,
saves alignment cost and is hardly ever offered. Grounding tells such a place from a true one.
"""

from collections.abc import Callable
from functools import partial

from rulekit.logs import Log
from rulekit.logs.order import precedence
from rulekit.nets import Net
from rulekit.nets.routing import bits, routing

Branches = dict[str, list[list[str]]]
"""For each transition, and each arc on one side of it, the transitions that can come next there."""

_DEEPEST = 100


def grounding(net: Net, log: Log) -> dict[str, float]:
    """For each activity of a sound free-choice net, how many of its cases hold one of its
    predecessors in the net before it, or one of its followers after it, whichever is less.

    At a join or a split, the branch with the fewest counts.
    """
    order, found = precedence(log), dict[str, float]()
    for before, branches in zip((True, False), _branches(net), strict=True):
        least: dict[str, float] = {}
        for t in branches:
            if (activity := net.label(t)) is not None and activity in log.frequency:
                share = partial(order.share, activity, before=before)
                least[activity] = max(least.get(activity, 0), _weakest(net, branches, share, t, {}))
        found = {a: min(share, found.get(a, 1.0)) for a, share in least.items()}
    return found


def _branches(net: Net) -> tuple[Branches, Branches]:
    table = routing(net)
    givers: list[list[str]] = [[] for _ in table.exits]
    for t, (_, entries) in table.ports.items():
        for x in (x for i in entries for x in bits(table.rows[i])):
            givers[x].append(t)
    earlier, later = {}, {}
    for t, (exits, entries) in table.ports.items():
        earlier[t] = [givers[x] for x in bits(exits)]
        later[t] = [[u for x in bits(table.rows[i]) for u in table.takers[x]] for i in entries]
    return earlier, later


def _weakest(
    net: Net,
    branches: Branches,
    share: Callable[[set[str]], float],
    t: str,
    known: dict[str, float],
    depth: int = 0,
) -> float:
    """The least share over a transition's branches, looking through silent transitions."""
    if t not in known:
        known[t], least = 0.0, 1.0
        for branch in branches[t] if depth < _DEEPEST else ():
            labels = {u: net.wiring[u][0] for u in branch}
            total = share({label for label in labels.values() if label is not None})
            for u, label in labels.items():
                if label is None and total < least:
                    total += _weakest(net, branches, share, u, known, depth + 1)
            least = min(least, total)
        known[t] = least
    return known[t]
