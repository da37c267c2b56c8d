from collections.abc import Iterable, Sequence

import attrs

from rulekit import Net
from rulekit.logs.graph import Edge, follows_within, frequent
from rulekit.nets.routing import routing
from strategies.search.greedy import Greedy
from strategies.search.protocols import Engine
from strategies.search.state import State

_SHARES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15)
"""The edges under each share are cut in turn: close steps, up to where no log stays fit."""


@attrs.frozen
class DirectlyFollows:
    """Begin at the directly-follows graph as a state machine, less as many rare edges as pays.

    A net that already has activities is completed greedily instead.
    """

    def search(self, engine: Engine, state: State) -> State:
        if state.net.activities:
            return Greedy().search(engine, state)
        activities = engine.log.activities
        graph = follows_within(engine.log, activities)
        best = engine.begin(state_machine(activities, graph), "directly-follows graph")
        engine.offer(best)
        for share in _SHARES:
            net = state_machine(activities, frequent(graph, share))
            score = engine.score(net)
            if score is None or score.fitness < engine.min_fitness:
                break
            if engine.merit(score, net) > engine.merit(best.score, best.net):
                other = engine.begin(net, f"directly-follows graph without edges under {share:.1%}")
                if engine.offer(other):
                    best = other
        return best


def state_machine(activities: Sequence[str], edges: Iterable[Edge]) -> Net:
    """The net with one token whose traces are the paths of a connected graph."""
    name = {activity: f"t{i}" for i, activity in enumerate(activities, 1)}
    loops = {t: (activity, ["p1"], ["p1"]) for activity, t in name.items()}
    table = routing(Net({**Net.initial().wiring, **loops}))
    rows = [0] * len(table.entries)
    for a, b in edges:
        entry = table.entry_number["start" if a is None else name[a], "p1"]
        rows[entry] |= 1 << table.exit_number["end" if b is None else name[b]]
    return table.build(rows)
