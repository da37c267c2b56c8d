"""The base class of all rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Any

import attrs

from rulekit.nets import Net, Witness
from rulekit.rules.declaration import check_declaration
from rulekit.rules.invariants import GUARANTEE, Invariant
from rulekit.rules.match import Match, Scope

Finder = Callable[[Net, Scope], Iterable[Match]]


class Role(StrEnum):
    """What a search uses a rule for."""

    INSERT = "insert"
    """Adds a transition for `scope.activity`."""
    PATTERN = "pattern"
    """Reshapes the net around `scope.subject(net)`, the transition that was just inserted."""
    FALL_THROUGH = "fall-through"
    """Adds the activity without lowering fitness, when nothing else reaches the threshold."""
    REDUCE = "reduce"
    """Makes the net smaller and keeps its language. Applied until none matches."""
    PREPARE = "prepare"
    """Adds silent nodes for later rules to attach to. Applied until none matches."""
    EDIT = "edit"
    """Changes a complete net and keeps its activities; refinement tries these."""
    WITHDRAW = "withdraw"
    """Takes `scope.activity` out of the net, so that refinement can insert it again."""


@attrs.frozen
class Violation:
    """A broken promise: the rule, the match, the nets around it, and the witness."""

    rule: str
    match: Match
    before: Net
    after: Net
    invariant: str
    witness: Witness

    def __str__(self) -> str:
        return (
            f"Rule {self.rule!r} broke the invariant {self.invariant!r} at {self.match}: "
            f"{self.witness}."
        )


class Rule:
    """A way to change a net. Subclasses give `name`, `matches` and `apply`; the rest is optional.

    `a >> b` applies two rules in sequence, and `a | b` applies either.
    """

    name: str
    role: Role = Role.INSERT
    invariants: Sequence[Invariant] = GUARANTEE
    proven: bool = False
    """The engine checks each net that it keeps. For an unproven rule it checks every candidate."""

    def __init_subclass__(cls, abstract: bool = False, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not abstract:
            check_declaration(cls, Rule, tuple(Role))

    def matches(self, net: Net, scope: Scope) -> Iterable[Match]:
        """Where the rule might apply, the most promising first."""
        raise NotImplementedError

    def precondition(self, net: Net, match: Match) -> str | bool | None:
        """None (or True) if the rule applies at the match, else a sentence on why not."""
        return None

    def apply(self, net: Net, match: Match) -> Net:
        """The new net. It must depend on nothing but the net and the match."""
        raise NotImplementedError

    def objection(self, net: Net, match: Match) -> str | None:
        """The precondition's verdict, always as None or a sentence."""
        verdict = self.precondition(net, match)
        if verdict is None or verdict is True:
            return None
        return verdict or "the precondition returned False"

    def applications(self, net: Net, scope: Scope) -> Iterator[tuple[Match, Net]]:
        """Each match that meets the precondition, with its new net."""
        for match in self.matches(net, scope):
            if self.objection(net, match) is None:
                yield match, self.apply(net, match)
            elif not scope.effort.spend(10 + 2 * len(net.wiring)):
                return

    def violation(
        self, before: Net, match: Match, after: Net, *, costly: bool = True
    ) -> Violation | None:
        """The first of the rule's invariants that this application breaks."""
        for invariant in self.invariants:
            if (costly or not invariant.costly) and (witness := invariant.broken(before, after)):
                return Violation(self.name, match, before, after, invariant.name, witness)
        return None

    def at(self, finder: Finder) -> Rule:
        """This rule at the matches that `finder(net, scope)` yields, in place of its own."""
        from rulekit.rules.combinators import At

        return At(self, finder)

    def where(self, test: Callable[[Net, Scope, Match], bool]) -> Rule:
        """This rule at those of its matches for which `test(net, scope, match)` holds."""
        return self.at(lambda net, s: (m for m in self.matches(net, s) if test(net, s, m)))

    def silently(self) -> Rule:
        """This rule, adding a silent transition where it would add the activity."""
        silent = self.at(lambda net, s: self.matches(net, attrs.evolve(s, activity=None)))
        silent.role = Role.EDIT
        return silent

    def __rshift__(self, other: Rule) -> Rule:
        from rulekit.rules.combinators import InSequence

        return InSequence(self, other)

    def __or__(self, other: Rule) -> Rule:
        from rulekit.rules.combinators import Either

        return Either(self, other)

    def __repr__(self) -> str:
        return f"<rule {self.name}>"
