"""What the report says, as plain data for the page's script."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol

from miner.report.pictures import Gallery, nearest_change, only_in
from rulekit import Derivation, Log
from rulekit.conformance import Score, align
from rulekit.errors import LimitError
from rulekit.nets import Net
from strategies import Iteration

_MISFITS, _VARIANTS_TRIED = 10, 500

# The stepper's pictures hold about this many nodes in all, however many steps there are.
_NODE_BUDGET, _LARGEST_WHOLE, _EXCERPT = 8_000, 250, (12, 40)


class Reported(Protocol):
    """What the report reads of a result."""

    @property
    def net(self) -> Net: ...
    @property
    def log(self) -> Log: ...
    @property
    def score(self) -> Score: ...
    @property
    def support(self) -> Mapping[str, float]: ...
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
    def notes(self) -> tuple[str, ...]: ...


def content(result: Reported) -> dict[str, Any]:
    net, log, gallery = result.net, result.log, Gallery()
    steps = len(result.iterations) or 1
    whole = min(_LARGEST_WHOLE, _NODE_BUDGET // steps)
    excerpt = max(_EXCERPT[0], min(_EXCERPT[1], whole // 2))
    return {
        "log": {"cases": log.cases, "events": log.events, "variants": len(log.variants)},
        "size": {"places": len(net.places), "transitions": len(net.transitions)},
        "score": _measures(result.score),
        "origin": result.derivation.origin,
        "spec": result.spec,
        "stop": result.stop_reason,
        "leftOut": result.left_out,
        "notes": list(result.notes),
        "net": gallery.view(net, [net.source, *net.nodes], log.frequency),
        "steps": [_step(step, gallery, whole, excerpt) for step in result.iterations],
        "support": [
            [activity, log.frequency[activity], round(support, 6)]
            for activity, support in sorted(result.support.items(), key=lambda item: item[::-1])
        ],
        "misfits": _misfits(result),
        "pictures": gallery.pictures,
    }


def _measures(score: Score) -> dict[str, float]:
    return {name: round(value, 6) for name, value in score.to_dict().items()}


def _step(step: Iteration, gallery: Gallery, whole: int, excerpt: int) -> dict[str, Any]:
    def shown(net: Net, other: Net) -> list[str]:
        nodes = nearest_change(net, other)
        return nodes if len(nodes) <= whole else nodes[:excerpt]

    before, after = step.before, step.net
    return {
        "activity": step.activity,
        "share": None if step.region is None else round(step.share, 6),
        "candidates": step.candidates,
        "widened": step.widened,
        "fellThrough": step.fell_through,
        "ranking": [
            {"rules": list(candidate.rules), **_measures(candidate.score)}
            for candidate in (step.winner, *step.runners_up)
        ],
        "before": gallery.view(
            before, shown(before, after), shaded=step.region or (), gone=only_in(before, after)
        ),
        "after": gallery.view(after, shown(after, before), new=only_in(after, before)),
    }


def _misfits(result: Reported) -> dict[str, Any]:
    """The commonest variants that do not fit. Their alignments leave out silent moves."""
    found: list[dict[str, Any]] = []
    cases = cases_left = round((1 - result.score.fitting) * result.log.cases)
    for trace, count in result.log.variants[:_VARIANTS_TRIED]:
        if cases_left <= 0 or len(found) == _MISFITS:
            break
        try:
            moves = [(m.kind, m.activity) for m in align(result.net, trace) if m.kind != "silent"]
        except LimitError:
            break
        if any(kind != "sync" for kind, _ in moves):
            found.append({"cases": count, "moves": moves})
            cases_left -= count
    return {"cases": cases, "variants": found}
