"""A search's way to its net, cut into the steps that a reader follows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from miner.report.findings import History
from rulekit import Derivation, Role
from rulekit.catalogue.registry import SHIPPED
from rulekit.nets import Net
from strategies import Iteration


class Stretch(NamedTuple):
    """What led to a net from the one before. A `contest` chose among ways to add one activity."""

    net: Net
    rules: tuple[str, ...]
    contest: Iteration | None = None


def stretches(history: History) -> Iterator[Stretch]:
    """One for each added activity, and in between one for each rule that does more than tidy up.

    A user's rule cannot be applied again by its name. With one, a stretch of refinement is whole.
    """
    applied = list(_applications(history.derivation))
    for iteration in history.iterations:
        end = next((i for i, own in enumerate(applied, 1) if own.net == iteration.net), 0)
        if iteration.activity is not None:
            yield Stretch(iteration.net, iteration.winner.rules, iteration)
        elif end:
            yield from _by_rule(applied[:end])
        else:
            yield Stretch(iteration.net, iteration.winner.rules)
        del applied[:end]


def merged(found: Sequence[Stretch], most: int) -> list[Stretch]:
    """At most so many, each of about as many of the given ones."""
    if len(found) <= most:
        return list(found)
    parts = (found[i * len(found) // most : (i + 1) * len(found) // most] for i in range(most))
    return [part[0] if len(part) == 1 else _joined(part) for part in parts]


def _applications(derivation: Derivation) -> Iterator[Stretch]:
    net = derivation.start
    for rule, match in derivation.steps:
        if rule not in SHIPPED:
            return
        yield Stretch(net := SHIPPED[rule].apply(net, match), (rule,))


def _by_rule(applied: Sequence[Stretch]) -> list[Stretch]:
    """Preparations go with the rule after them, and patterns and reductions with the one before."""
    groups: list[list[Stretch]] = [[]]
    begun = False
    for own in applied:
        role = SHIPPED[own.rules[0]].role
        if role not in (Role.REDUCE, Role.PATTERN):
            groups += [[]] if begun else []
            begun = role != Role.PREPARE
        groups[-1].append(own)
    tidying = {name for name, rule in SHIPPED.items() if rule.role in (Role.REDUCE, Role.PREPARE)}
    return [
        Stretch(net, tuple(rule for rule in rules if rule not in tidying) or rules)
        for net, rules, _ in map(_joined, groups)
    ]


def _joined(parts: Sequence[Stretch]) -> Stretch:
    return Stretch(parts[-1].net, tuple(dict.fromkeys(r for part in parts for r in part.rules)))
