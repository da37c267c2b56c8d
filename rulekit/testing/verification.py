"""Trying a rule on many nets."""

from collections.abc import Iterable, Iterator

import attrs

from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.rules.invariants import GUARANTEE
from rulekit.rules.match import Scope
from rulekit.rules.rule import Rule
from rulekit.testing.counterexample import Counterexample
from rulekit.testing.enumeration import SMALLEST, all_nets
from rulekit.testing.examination import Tally, examine
from rulekit.testing.shapes import is_sound_free_choice
from rulekit.testing.shrinking import shrink
from rulekit.testing.trials import Trial, every_trial, random_trials, subjects

_APPLICATIONS_PER_TRIAL = 20
_NETS_PER_EXAMPLE = 10


@attrs.frozen
class Verdict:
    """How often a rule applied, on how many of the nets tried, and why it failed if it did."""

    name: str
    applications: int
    nets: int
    reason: str | None
    counterexample: Counterexample | None

    @property
    def passed(self) -> bool:
        return self.reason is None


def verify(rule: Rule, examples: int = 100, seed: int = 0, exhaustive: int = 0) -> Verdict:
    """Try a rule on random sound free-choice nets, until it has applied to `examples` of them.

    With `exhaustive`, also try every match on every such net of up to that many nodes.
    """
    if not isinstance(rule, Rule):
        raise InputError(f"Expected a rule, not {rule!r}: if that is a rule's class, call it.")
    if examples < 1:
        raise InputError(f"The number of examples must be 1 or more, not {examples}.")
    if exhaustive and exhaustive < SMALLEST:
        raise InputError(f"No net has under {SMALLEST} nodes, so {exhaustive} exhausts nothing.")
    tally, nets = Tally(), 0

    def batches() -> Iterator[tuple[Iterable[Trial], int | None]]:
        for number in range(examples * _NETS_PER_EXAMPLE):
            if nets < examples:
                yield random_trials(rule.role, seed, number), _APPLICATIONS_PER_TRIAL
        yield from ((every_trial(rule.role, shape), None) for shape in all_nets(exhaustive))

    for trials, most in batches():
        before = tally.applications
        found = next(filter(None, (examine(rule, trial, tally, most) for trial in trials)), None)
        nets += tally.applications > before
        if found:
            found = shrink(rule, found)
            reason = f"it breaks the invariant {found.invariant!r}"
            return Verdict(rule.name, tally.applications, nets, reason, found)
    return Verdict(rule.name, tally.applications, nets, _idleness(rule, tally), None)


def _idleness(rule: Rule, tally: Tally) -> str | None:
    if tally.applications:
        return None
    if not tally.objections:
        return f"it never applied: it found no match in the role {str(rule.role)!r}"
    [(commonest, _)] = tally.objections.most_common(1)
    return (
        f"it never applied: the precondition rejected all {tally.objections.total():,} matches, "
        f"most often with {commonest!r}"
    )


def assert_rule(rule: Rule, examples: int = 100, seed: int = 0, exhaustive: int = 0) -> None:
    """Fail, with a shrunk counterexample, unless the rule passes `verify`."""
    __tracebackhide__ = True
    verdict = verify(rule, examples, seed, exhaustive)
    if not verdict.passed:
        evidence = verdict.counterexample or ""
        raise AssertionError(f"Rule {rule.name!r} failed: {verdict.reason}.\n{evidence}".strip())


def assert_rule_on(rule: Rule, net: Net, scope: Scope | None = None) -> None:
    """Fail if any application of the rule to this sound free-choice net breaks an invariant.

    Without a scope, each one that suits the rule's role is tried.
    """
    __tracebackhide__ = True
    if not is_sound_free_choice(net):
        raise InputError("A rule promises nothing on a net that is not sound and free-choice.")
    for each in [scope] if scope else map(Scope, subjects(rule.role, net)):
        if found := examine(rule, Trial(net, each), Tally(), None):
            raise AssertionError(f"Rule {rule.name!r} failed.\n{found}")


def assert_sound(net: Net) -> None:
    """Fail, with a witness, unless this is a sound free-choice workflow net."""
    __tracebackhide__ = True
    for invariant in GUARANTEE:
        if witness := invariant.broken(net, net):
            raise AssertionError(f"The net fails the check {invariant.name!r}: {witness}.\n{net}")
