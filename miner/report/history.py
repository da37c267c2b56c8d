"""How a net was built, step by step, as data for the page."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from miner.engine.accounts import Account
from miner.pictures.drawing import sketch
from miner.pictures.layout import span
from miner.report.pictures import Gallery, nearest_change, only_in
from miner.report.rules import tabled
from rulekit import Derivation
from rulekit.catalogue.registry import SHIPPED
from rulekit.conformance import Score
from rulekit.nets import Net
from strategies import Iteration

# The stepper's pictures hold about this many nodes in all, however many steps there are.
_NODE_BUDGET, _LARGEST_WHOLE, _EXCERPT = 4_000, 250, (12, 40)
_SPAN_BUDGET = 2_000
"""The columns that the arcs of whole nets may pass in all. Routing those takes the time."""


class History(Protocol):
    """What the report reads of a search."""

    @property
    def derivation(self) -> Derivation: ...
    @property
    def iterations(self) -> tuple[Iteration, ...]: ...
    @property
    def spec(self) -> str: ...
    @property
    def stop_reason(self) -> str: ...
    @property
    def left_out(self) -> tuple[str, ...]: ...
    @property
    def rules(self) -> Mapping[str, Account]: ...


class _Change(NamedTuple):
    before: Net
    after: Net
    region: tuple[str, ...]
    facts: dict[str, Any]


def told(history: History, gallery: Gallery) -> dict[str, Any]:
    """The steps are the search's iterations or, if it built the net in one go, the rules' uses."""
    derivation, iterations = history.derivation, history.iterations
    in_one_go = len(iterations) == 1 and iterations[0].activity is None
    if in_one_go and all(step.rule in SHIPPED for step in derivation.steps):
        changes = list(_applications(derivation))
    else:
        changes = list(map(_iteration, iterations))
    whole = min(_LARGEST_WHOLE, _NODE_BUDGET // (len(changes) or 1))
    excerpt = max(_EXCERPT[0], min(_EXCERPT[1], whole // 2))
    whole = _affordable(changes, whole)
    return {
        "origin": derivation.origin,
        "spec": history.spec,
        "stop": history.stop_reason,
        "leftOut": history.left_out,
        "rules": tabled(history.rules),
        "steps": [change.facts | _views(change, gallery, whole, excerpt) for change in changes],
    }


def measures(score: Score) -> dict[str, float]:
    return {name: round(value, 6) for name, value in score.to_dict().items()}


def _applications(derivation: Derivation) -> Iterator[_Change]:
    before = derivation.start
    for rule, match in derivation.steps:
        after = SHIPPED[rule].apply(before, match)
        added = sorted(set(after.activities) - set(before.activities))
        yield _Change(before, after, (), {"rule": rule, "added": added})
        before = after


def _iteration(step: Iteration) -> _Change:
    facts = {
        "activity": step.activity,
        "share": None if step.region is None else round(step.share, 6),
        "candidates": step.candidates,
        "widened": step.widened,
        "fellThrough": step.fell_through,
        "ranking": [
            {"rules": list(candidate.rules), **measures(candidate.score)}
            for candidate in (step.winner, *step.runners_up)
        ],
    }
    return _Change(step.before, step.net, step.region or (), facts)


def _affordable(changes: Sequence[_Change], most: int) -> int:
    """Up to how many nodes the nets can be shown whole. The budget goes to the smallest first."""
    nets = {net for change in changes for net in (change.before, change.after)}
    spent = 0
    for net in sorted(nets, key=lambda net: len(net.nodes)):
        if len(net.nodes) > most:
            break
        _, shapes, arcs = sketch(net)
        spent += span(shapes, arcs)
        if spent > _SPAN_BUDGET:
            return len(net.nodes) - 1
    return most


def _views(change: _Change, gallery: Gallery, whole: int, excerpt: int) -> dict[str, Any]:
    def shown(net: Net, other: Net) -> list[str]:
        nodes = nearest_change(net, other)
        return nodes if len(nodes) <= whole else nodes[:excerpt]

    before, after, region, _ = change
    gone = only_in(before, after)
    return {
        "before": gallery.view(before, shown(before, after), shaded=region, gone=gone),
        "after": gallery.view(after, shown(after, before), new=only_in(after, before)),
    }
