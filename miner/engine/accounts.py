"""What each rule did for a result."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypedDict

from miner.engine.run import Run
from rulekit import Role, Rule
from strategies import Candidate, State


class Account(TypedDict):
    """`matched` and `scored` count in all searches, `kept` and `gain` in the result alone."""

    matched: int
    scored: int
    kept: int
    gain: float


def authors(candidate: Candidate) -> list[str]:
    """The rules that answer for a candidate. Those that only tidy up do so if it has no others."""
    tidying = (Role.REDUCE, Role.PREPARE)
    own = [rule.name for rule, _, _ in candidate if rule.role not in tidying]
    return own or [rule.name for rule, _, _ in candidate]


def credited(gains: Mapping[str, float], candidate: Candidate, gain: float) -> dict[str, float]:
    """The gains with one more, of which each author gets an equal share."""
    found, names = dict(gains), authors(candidate)
    for name in names:
        found[name] = found.get(name, 0.0) + gain / len(names)
    return found


def accounts(rules: Iterable[Rule], run: Run, state: State) -> dict[str, Account]:
    kept = Counter(step.rule for step in state.derivation.steps)
    return {
        name: Account(
            matched=run.matched[name],
            scored=run.scored[name],
            kept=kept[name],
            gain=state.gains.get(name, 0.0),
        )
        for name in (rule.name for rule in rules)
    }
