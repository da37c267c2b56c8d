"""Trying proposals where a search had to choose, which is far cheaper than searching again.

A *site* is a net to which a search added an activity, or the net that it ended with. A proposal's
*promise* there is how much better its best net is than the best that the spec's rules gave.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import inf
from typing import Any

import attrs

from miner.api.result import Result
from miner.engine.engine import Engine
from miner.engine.run import Run
from miner.invention.chains import generalised
from miner.invention.proposal import Proposal
from miner.parallel.workers import Workers
from miner.spec.knowledge import bound
from miner.spec.spec import Spec, searches_in
from rulekit import Effort, Log, Match, Net, Role, Rule, Scope, abstraction, dual_abstraction
from rulekit.catalogue.patterns import shortcut
from rulekit.conformance import Score
from strategies import Outline, Refine, Rewriting

Data = dict[str, Any]
"""A site as it is stored: the `net`, the `activity` or None, and the `region`."""

_BASES = 8
"""A pattern is tried on so many of the insertions: those that would be best with enough fitness."""
_MATCHES, _EFFORT = 60, 50_000
"""The most matches of a proposal on one net, and the steps that finding them may take."""
_CLIMBS, _STEPS = 3, 2
"""Chains begin at so many of the insertions, and have at most so many silent transitions."""


def roles(spec: Spec) -> list[Role]:
    """Those in which a further rule may change what the spec's search finds."""
    searches = list(searches_in(spec.search))
    if all(isinstance(search, Rewriting | Outline) for search in searches):
        return [Role.EDIT]
    edits = any(isinstance(search, Refine | Rewriting | Outline) for search in searches)
    edits = edits or any(rule.role == Role.EDIT for rule in spec.rules)
    return [Role.PATTERN, Role.INSERT] + [Role.EDIT] * edits


def sites_of(result: Result, spec: Spec) -> list[Data]:
    added = [(i.before, i.activity, i.region) for i in result.iterations if i.activity is not None]
    ended = [(result.net, None, None)] * (Role.EDIT in roles(spec))
    return [{"net": n.to_dict(), "activity": a, "region": r} for n, a, r in (*added, *ended)]


def kept_chains(result: Result, log: str) -> Iterator[Proposal | None]:
    """The stretches of a search that changed a complete net for the better."""
    for step in result.iterations:
        if step.activity is None and step.before.activities == step.net.activities:
            doc = f"Does at once what {', '.join(step.winner.rules)} did."
            yield generalised(step.before, step.net, None, doc, log)


class Site:
    def __init__(self, data: Data, log: Log, spec: Spec) -> None:
        self._net, self._activity = Net(**data["net"]), data["activity"]
        own = log.project({*self._net.activities, self._activity})
        know = [c for c in bound(spec.know, log.activities) if {*c.activities} <= {*own.activities}]
        self._engine = Engine(own, attrs.evolve(spec, know=know), 0, Run(), Workers())
        self._scope = Scope(self._activity, data["region"] and tuple(data["region"]), own)
        self._around = Scope(self._activity, None, own, history=(self._net,))
        self._values: dict[Net, float] = {}
        self._bar, self._bases = -inf, list[Net]()
        if self._activity is None:
            self._bar = self._best([self._net])
        else:
            self._survey()

    def promise(self, rule: Rule) -> float:
        if (rule.role == Role.EDIT) != (self._activity is None):
            return 0.0
        if rule.role == Role.PATTERN:
            nets = [net for base in self._bases for net in _results(rule, base, self._around)]
        else:
            nets = list(_results(rule, self._net, self._scope))
        if rule.role == Role.INSERT:
            nets += [other for net in nets for other in self._patterned(net)]
        elif rule.role == Role.EDIT:
            nets = [self._reduced(net) for net in nets]
        best = self._best(nets)
        return best - self._bar if best > self._bar > -inf else 0.0

    def chains(self, log: str) -> Iterator[Proposal | None]:
        """What the synthesis rules, one silent step after another, win around the new activity."""
        for base in self._bases[:_CLIMBS]:
            subject, net, height = self._around.subject(base), base, -inf
            assert subject is not None
            for _ in range(_STEPS):
                found = [(self._height(other), other) for other in _silent_steps(net, subject)]
                higher, net = max(found, key=lambda own: own[0], default=(height, net))
                if higher <= height:
                    break
                height = higher
                if self._best([net]) > self._bar > -inf:
                    doc = "Adds at once the silent steps that the synthesis rules found one by one."
                    yield generalised(base, net, subject, doc, log)

    def _survey(self) -> None:
        """Find the best that the spec's rules give, and the insertions that come closest."""
        engine, ranked = self._engine, dict[Score, tuple[float, Net]]()
        for rule in engine.rules(Role.INSERT):
            for [step] in engine.applications(rule, self._net, self._scope):
                nets = [step.net, *self._patterned(step.net)]
                scores = [(score, net) for net in nets if (score := engine.score(net))]
                values = [(engine.admits(s), engine.value(s, net)) for s, net in scores]
                self._bar = max([self._bar, *(value for fit, value in values if fit)])
                if scores and scores[0][0] not in ranked:
                    ranked[scores[0][0]] = max(value for _, value in values), step.net
        self._bases = [net for _, net in sorted(ranked.values(), key=lambda own: -own[0])[:_BASES]]

    def _patterned(self, net: Net) -> list[Net]:
        rules = self._engine.rules(Role.PATTERN)
        return [other for rule in rules for other in _results(rule, net, self._around)]

    def _reduced(self, net: Net) -> Net:
        steps = self._engine.settle(net, Role.REDUCE)
        return steps[-1].net if steps else net

    def _best(self, nets: Iterable[Net]) -> float:
        """The highest value of those that are admitted, if that is above the bar."""
        engine = self._engine

        def value(net: Net) -> float:
            if net not in self._values:
                score = engine.score(net, lambda s: self._wanted(s, net))
                wanted = score and self._wanted(score, net) and not self._is_barred(net)
                self._values[net] = engine.value(score, net) if score and wanted else -inf
            return self._values[net]

        return max(map(value, nets), default=-inf)

    def _wanted(self, score: Score, net: Net) -> bool:
        return self._engine.admits(score) and self._engine.value(score, net) > self._bar

    def _is_barred(self, net: Net) -> bool:
        return 1 in self._engine.shortfall(net).values() or bool(self._engine.broken(net))

    def _height(self, net: Net) -> float:
        """The value, less the fitness that is lacking: a second step may bring that."""
        engine = self._engine
        if (score := engine.score(net)) is None:
            return -inf
        return engine.value(score, net) - max(0, engine.min_fitness - score.fitness)


def _results(rule: Rule, net: Net, scope: Scope) -> Iterator[Net]:
    own = Scope(
        scope.activity, scope.region, scope.log, effort=Effort(_EFFORT), history=scope.history
    )
    return (after for _, after in islice(rule.applications(net, own), _MATCHES))


def _silent_steps(net: Net, t: str) -> Iterator[Net]:
    """The net with a silent transition into or out of a place next to this one, maybe a new one."""
    _, pre, post = net.wiring[t]
    yield from _touching(net, pre + post)
    for rule, places in (abstraction, post), (dual_abstraction, pre):
        roomy = rule.apply(net, Match(transitions=(t,), places=places, label=None))
        yield from _touching(roomy, [net.new_place()])


def _touching(net: Net, places: Sequence[str]) -> Iterator[Net]:
    for match in shortcut.matches(net, Scope(effort=Effort(_EFFORT))):
        near = match.inputs != match.outputs and {*match.inputs, *match.outputs} & {*places}
        if near and shortcut.objection(net, match) is None:
            yield shortcut.apply(net, match)
