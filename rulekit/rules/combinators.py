"""Conditions, options and names for expressions over rules."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.rules.declaration import check_callable, check_invariants, check_name
from rulekit.rules.invariants import Invariant
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Composite, Either, Role, Rule, only_rules


class _When(Either, abstract=True):
    def __init__(self, test: Callable[[Net, Scope], bool], then: Rule, otherwise: Rule) -> None:
        check_callable("The condition of `when`", test, ("net", "scope"))
        super().__init__(then, otherwise)
        self._test = test

    def _options(self, net: Net, scope: Scope) -> Iterable[int]:
        return [0 if self._test(net, scope) else 1]


class _Nothing(Rule, abstract=True):
    """Leaves the net alone, in place of a rule that is not applied."""

    name = "nothing"
    proven = True

    def __init__(self, instead_of: Rule) -> None:
        self.role = only_rules([instead_of])[0].role

    def matches(self, net: Net, scope: Scope) -> Iterable[Match]:
        return [Match()]

    def apply(self, net: Net, match: Match) -> Net:
        return net


class _Pattern(Composite, abstract=True):
    def steps(self, match: Match) -> Iterable[tuple[Rule, Match]]:
        return [(self.parts[0], match)]

    def matches(self, net: Net, scope: Scope) -> Iterable[Match]:
        return self.parts[0].matches(net, scope)

    def applications(self, net: Net, scope: Scope) -> Iterator[tuple[Match, Net]]:
        return self.parts[0].applications(net, scope)


def when(test: Callable[[Net, Scope], bool], then: Rule, otherwise: Rule | None = None) -> Rule:
    """`then` if `test(net, scope)` holds, else `otherwise`, or nothing."""
    return _When(test, then, _Nothing(then) if otherwise is None else otherwise)


def optional(rule: Rule) -> Rule:
    """Both: the rule applied, and the net left as it is."""
    return Either(rule, _Nothing(rule))


def pattern(
    name: str,
    expression: Rule,
    *,
    role: Role | None = None,
    invariants: Sequence[Invariant] = (),
    doc: str = "",
) -> Rule:
    """Name an expression over rules, so that specs and derivations can refer to it.

    It promises what all of its parts promise, and `invariants` besides. Unless `role` is given, it
    inserts if the expression does, and otherwise has the role of its first part.
    """
    check_name("A pattern", name)
    check_invariants(f"Pattern {name!r}", invariants)
    named = _Pattern(name, *only_rules([expression]))
    if role is not None:
        if role not in tuple(Role):
            raise InputError(f"Pattern {name!r} has the role {role!r}: use {', '.join(Role)}.")
        named.role = Role(role)
    named.invariants = (*named.invariants, *invariants)
    named.__doc__ = doc
    return named
