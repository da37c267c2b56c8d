"""Keeping the proposals that are proved, and that do something new.

Two rewrites of one left side are the same if they give the same language in its *habitat*: a net in
which an activity leads into each place of the side, and another out of it. A rewrite is old if a
rule of the spec gives that language there in one step.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from miner.engine import guard
from miner.invention.proposal import Proposal
from miner.spec.spec import Spec
from rulekit import Effort, LimitError, Net, Role, Scope, check_sound
from rulekit.logs.graph import Edge
from rulekit.nets.language import trace_only_in
from rulekit.nets.steps import steps_by_states
from rulekit.rules.notation import place_names
from rulekit.rules.rewriting import Rewrite
from rulekit.testing.contexts import contexts

_CONTEXTS = 4
"""A left side with concurrency has no one habitat, and is tried in so many nets."""
_MATCHES, _EFFORT = 500, 100_000
"""The most matches of one rule in a habitat, and the steps that finding them may take."""

_Habitat = tuple[Net, Scope]
_Steps = frozenset[Edge]


def sifted(proposals: Iterable[Proposal], spec: Spec) -> tuple[list[Proposal], Counter[str]]:
    """The smallest of each kind that are proved and new, and how many passed each test."""
    counts, kinds = Counter[str](), dict[object, tuple[int, int, Proposal]]()
    known: dict[tuple[Net, str | None, Role], dict[_Steps, list[Net]]] = {}

    def is_old(net: Net, scope: Scope, role: Role, after: Net) -> bool:
        if (net, scope.activity, role) not in known:
            own = known[net, scope.activity, role] = {}
            for other in _one_step(spec, role, net, scope):
                own.setdefault(_steps(other), []).append(other)
        alike = known[net, scope.activity, role].get(_steps(after), ())
        return any(not (trace_only_in(after, n) or trace_only_in(n, after)) for n in alike)

    for number, proposal in enumerate(proposals):
        counts["proposed"] += 1
        if (rule := proposal.rule()).stranded or not rule.proven:
            continue
        counts["proved"] += 1
        try:
            results = [(*own, after) for own in _habitats(rule) for after in _results(rule, *own)]
            kind = proposal.left, tuple(_steps(after) for _, _, after in results)
            if kind in kinds or not all(is_old(n, s, rule.role, after) for n, s, after in results):
                entry = (
                    sum(len(t.inputs + t.outputs) for t in rule.right.values()),
                    number,
                    proposal,
                )
                kinds[kind] = min(kinds.get(kind, entry), entry)
        except LimitError:
            continue
    counts["new"] = len(kinds)
    return [proposal for _, _, proposal in sorted(kinds.values())], counts


def _habitats(rule: Rewrite) -> list[_Habitat]:
    if any(len(t.inputs + t.outputs) > 2 for t in rule.left.values()):
        found = [(net, scope) for net, scope in contexts(rule, rule.role, 0, _CONTEXTS)]
        return found[-_CONTEXTS:]
    rows = {t: (None if m == "silent" else t, i, o) for t, (m, i, o) in rule.left.items()}
    for p in set(place_names(rule.left)).intersection(place_names(rule.right)):
        rows |= {
            f"to {p}": (f"to {p}", ("_in",), (p,)),
            f"from {p}": (f"from {p}", (p,), ("_out",)),
        }
    frame = {"_start": (None, ("_source",), ("_in",)), "_end": (None, ("_out",), ("_sink",))}
    net = Net(dict(sorted((rows | frame).items())), "_source", "_sink")
    subject = next((t for t, drawn in rule.left.items() if drawn.mark == "subject"), None)
    return [(net, Scope("_new" if rule.role == Role.INSERT else subject))]


def _results(rule: Rewrite, net: Net, scope: Scope) -> Iterator[Net]:
    """At the match for which a habitat was built, or else at the first."""
    if check_sound(net):
        return
    for match, after in islice(rule.applications(net, scope), _MATCHES):
        if net.source != "_source" or all(getattr(match, t) == t for t in rule.left):
            yield after
            return


def _one_step(spec: Spec, role: Role, net: Net, scope: Scope) -> Iterator[Net]:
    yield net
    for rule in (rule for rule in spec.rules if rule.role == role):
        own = Scope(scope.activity, effort=Effort(_EFFORT))
        yield from (step.net for step in islice(guard.applications(rule, net, own), _MATCHES))


def _steps(net: Net) -> _Steps:
    return frozenset(steps_by_states(net, 20_000))
