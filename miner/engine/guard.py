"""Holding rules to their promises, whoever wrote them."""

from collections.abc import Iterator
from contextlib import contextmanager

from rulekit import GUARANTEE, Net, Rule, RuleError, Scope, SynthminerError
from rulekit.rules.rule import Violation
from strategies.search.state import Application, Candidate


def applications(rule: Rule, net: Net, scope: Scope) -> Iterator[Application]:
    """The rule's applications. Those of a rule that is not proven are checked at once."""
    with _blamed(rule):
        for match, after in rule.applications(net, scope):
            application = Application(rule, match, after)
            if not rule.proven:
                _check_step(net, application)
            yield application


def check(net: Net, candidate: Candidate) -> None:
    """Raise `RuleError`, naming the rule and the match, unless the candidate may be kept."""
    if not candidate:
        return
    last = candidate[-1].net
    suspect = any(invariant.broken(net, last) for invariant in GUARANTEE)
    for application in candidate:
        rule, _, after = application
        with _blamed(rule):
            own = (i for i in rule.invariants if not i.costly and i not in GUARANTEE)
            if suspect or any(invariant.broken(net, after) for invariant in own):
                _check_step(net, application)
        net = after


def _check_step(before: Net, application: Application) -> None:
    rule, match, after = application
    if not isinstance(after, Net):
        raise RuleError(f"Rule {rule.name!r} returned {after!r} at {match}, not a Net.")
    violation = rule.violation(before, match, after, costly=not rule.proven)
    for invariant in GUARANTEE:
        if violation is None and (witness := invariant.broken(before, after)):
            violation = Violation(rule.name, match, before, after, invariant.name, witness)
    if violation:
        raise RuleError(f"{violation} `synthminer verify` finds a small counterexample.")


@contextmanager
def _blamed(rule: Rule) -> Iterator[None]:
    try:
        yield
    except RuleError:
        raise
    except Exception as error:
        cause = error if isinstance(error, SynthminerError) else f"{type(error).__name__}: {error}"
        raise RuleError(f"Rule {rule.name!r} failed: {cause}") from error
