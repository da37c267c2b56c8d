"""The starts of the loop. Each errs in its own way, so two are rewritten side by side.

The *graph* has one token, which follows the log's directly-follows graph. It fits every case, and
suits a log with little concurrency. A *grown* net gets one activity at a time, by the rules.
A *joined* net is for many activities, where an early mistake would bury the rest: the log is taken
apart, each part is grown, and each net takes the place of its stand-in.

On ⟨a, b, c⟩ and ⟨a, c, b⟩ the graph lets b and c alternate at will. The grown net has a fork.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from random import Random

import attrs

from rulekit import LimitError, Log, Net, Role, work
from rulekit.catalogue.substitution import substitute, substitution
from rulekit.conformance.prices import Prices
from rulekit.logs.graph import frequent, graph
from rulekit.logs.groups import swaps
from rulekit.logs.parts import Part, parts
from rulekit.nets.net import fresh_names, renamed
from strategies.ordering import Frequency
from strategies.search.directly_follows import graph_net, unfolded_graph
from strategies.search.protocols import Engine
from strategies.search.rewriting.growing import grown
from strategies.search.rewriting.leg import Leg, Trail
from strategies.search.rewriting.walk import Walk
from strategies.search.state import State

SMALL = 36
"""With more activities, a net is joined if it can be."""
GROWN, _EDITED = 14, 25
"""A unit of work is enough to grow a net of so many activities, and for a leg on one of so many."""
SOME_SWAPS = 0.05
"""Under this share of swaps, the graph is hard to beat, and only a small net is grown."""
LARGE = 75
"""With more activities, no net is grown, and the graph is cut down before the rules see it."""
_MOST = 2_000
"""The rules keep tables of all pairs of activities, which would then take gigabytes."""
_EACH = 2.75
"""The transitions that it then has for each activity. Bits alone would buy twice as many."""
_RARE = (0, 1, 2, 4, 8, 16)
"""In 1,000 cases, the counts up to which its edges are cut."""
_PARTS = (12, 20)
"""The most activities of a part, in each of two divisions. They seldom err alike."""


def leg_work(log: Log) -> float:
    return max(1, min(len(log.activities), LARGE) / _EDITED)


def afresh(engine: Engine, leg: Leg) -> tuple[Leg, State]:
    """The leg from the initial net if growing may beat the graph, and else from the graph."""
    log, size = engine.log, len(engine.log.activities)
    if size > GROWN and swaps(log) <= SOME_SWAPS:
        return leg, _graph(engine)
    return attrs.evolve(leg, work=max(1, size / GROWN)), engine.begin(Net.initial(), "initial net")


def sketches(engine: Engine) -> list[tuple[Leg, State]]:
    """The first legs, each with the state that it begins at."""
    log, size = engine.log, len(engine.log.activities)
    if size > _MOST:
        raise LimitError(f"Rewriting takes at most {_MOST:,} activities.")
    first = Leg(0, leg_work(log), ordering=Frequency())
    if unfolded := unfolded_graph(engine):  # It obeys, and so is the safe one of two.
        return [(first, unfolded), afresh(engine, first)][: 1 + (size <= SMALL)]
    joined = _joined(engine) if size > SMALL and swaps(log) > SOME_SWAPS else []
    if found := [(first, engine.begin(net, "net joined from the log's parts")) for net in joined]:
        if not engine.spend(0):  # The time is up, so no leg runs.
            for _, start in found:
                engine.offer(start)
        return found
    if size > LARGE:
        return [(first, _pared(engine))]
    leg, start = afresh(engine, first)
    return [(leg, start)] if start.net.activities else [(first, _graph(engine)), (leg, start)]


def _graph(engine: Engine) -> State:
    return engine.begin(graph_net(engine.log, graph(engine.log)), "directly-follows graph")


def _pared(engine: Engine) -> State:
    """The graph in few transitions, without as many of its rare edges as pays."""
    scale = max(1, engine.log.cases / Prices().cases)
    states = engine.compute([partial(_cut, rare * scale) for rare in _RARE])
    return max(states, key=engine.rank)


def _cut(rare: float, engine: Engine) -> State:
    """An activity that the cut would strand keeps the edges of its shortest case."""
    log, kept = engine.log, set(frequent(graph(engine.log), 0, rare))
    while True:
        engine.spend(work.SKETCHING * len(log.activities) ** 3)
        net = graph_net(log, kept, int(_EACH * len(log.activities)))
        state = engine.begin(net, "directly-follows graph, pared down")
        lacking = engine.shortfall(net) if engine.admits(state.score) else {}
        if not (stranded := [a for a, share in lacking.items() if share == 1]):
            return state
        for activity in stranded:
            shortest = min((trace for trace, _ in log.variants if activity in trace), key=len)
            kept.update(pairwise((None, *shortest, None)))


def _joined(engine: Engine) -> list[Net]:
    """A net for each division that makes the outermost part half as large at most."""
    log, divisions = engine.log, []
    for most in _PARTS:
        if engine.spend(work.DIVIDING * sum([len(trace) for trace, _ in log.variants])):
            found = parts(log, most, partial(engine.spend, 0))
            grouped = sum([len(part.log.activities) - 1 for part in found[:-1]])
            divisions += [found] * (2 * grouped >= len(log.activities))
    logs = list(dict.fromkeys([part.log for found in divisions for part in found]))
    mined = zip(logs, engine.compute([partial(_mined, own) for own in logs]), strict=True)
    nets = {own: net for own, net in mined if net}
    done = [found for found in divisions if all(part.log in nets for part in found)]
    whole = [assembled(found, [nets[part.log] for part in found]) for found in done]
    reduced = [(engine.settle(net, Role.REDUCE), net) for net in whole]
    return list(dict.fromkeys([steps[-1].net if steps else net for steps, net in reduced]))


def _mined(log: Log, engine: Engine) -> Net | None:
    """The net for a part, or None if the spec's rules cannot add its activities."""
    random, size = Random(engine.seed), len(log.activities)
    walk = Walk(engine, log, random, size / GROWN)
    order = [a for a in engine.order(Frequency()) if a in log.frequency]
    spot = grown(walk, Net.initial(), order)
    if not (spot := spot and walk.sieve.spot(spot.net)):
        return None
    trail = Trail(walk, spot)
    trail.explore(size // 2)
    return trail.best.net


def assembled(found: Sequence[Part], nets: Sequence[Net]) -> Net:
    """The last net, with each of the others in the place of its stand-in."""
    whole = nets[-1]
    for part, net in zip(found[-2::-1], nets[-2::-1], strict=True):
        for t in whole.labelled(part.stand_in):
            name = {node: node for node in (net.source, net.start, net.sink)}
            for nodes, prefix in (net.places, "p"), (net.transitions, "t"):
                name = dict(zip(nodes, fresh_names(whole, prefix), strict=False)) | name
            whole = substitute.apply(whole.relabel(t, None), substitution(t, renamed(net, name)))
    return whole
