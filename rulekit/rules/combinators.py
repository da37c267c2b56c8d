"""Rules made of rules. They only ever call their parts, and so inherit their guarantee."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.rules.declaration import check_callable, check_invariants, check_name
from rulekit.rules.invariants import Invariant
from rulekit.rules.match import Match, Scope
from rulekit.rules.rule import Finder, Role, Rule, Violation


class Composite(Rule, abstract=True):
    """A rule whose match stands for a list of its parts' matches, applied in order."""

    def __init__(self, name: str, *parts: Rule) -> None:
        self.name = name
        self.parts = parts
        self.role = parts[0].role
        self.proven = all(part.proven for part in parts)
        self.invariants = tuple(
            i for i in parts[0].invariants if all(i in part.invariants for part in parts)
        )

    def steps(self, match: Match) -> Iterable[tuple[Rule, Match]]:
        """The parts that the match applies, each with its own match."""
        raise NotImplementedError

    def matches(self, net: Net, scope: Scope) -> Iterable[Match]:
        return (match for match, _ in self.applications(net, scope))

    def precondition(self, net: Net, match: Match) -> str | None:
        for part, inner in self.steps(match):
            if why := part.objection(net, inner):
                return f"{part.name}: {why}"
            net = part.apply(net, inner)
        return None

    def apply(self, net: Net, match: Match) -> Net:
        for part, inner in self.steps(match):
            net = part.apply(net, inner)
        return net

    def violation(
        self, before: Net, match: Match, after: Net, *, costly: bool = True
    ) -> Violation | None:
        found = super().violation(before, match, after, costly=costly)
        if found is None and self.proven and not costly:
            return None
        net = before
        for part, inner in self.steps(match):
            previous, net = net, part.apply(net, inner)
            if culprit := part.violation(previous, inner, net, costly=costly):
                return found if found and part.proven else culprit
        return found


def _rules(parts: Sequence[object]) -> tuple[Rule, ...]:
    for part in parts:
        if isinstance(part, type) and issubclass(part, Rule):
            raise InputError(f"{part.__name__} is a class: combine `{part.__name__}()` instead.")
        if not isinstance(part, Rule):
            raise InputError(f"Only rules can be combined, not {part!r}.")
    return tuple(part for part in parts if isinstance(part, Rule))


class At(Composite, abstract=True):
    def __init__(self, rule: Rule, finder: Finder) -> None:
        check_callable(f"The argument of {rule.name}.at", finder, ("net", "scope"))
        super().__init__(rule.name, rule)
        self._finder = finder

    def steps(self, match: Match) -> Iterable[tuple[Rule, Match]]:
        return [(self.parts[0], match)]

    def matches(self, net: Net, scope: Scope) -> Iterable[Match]:
        return self._finder(net, scope)

    def precondition(self, net: Net, match: Match) -> str | None:
        why = self.parts[0].objection(net, match)
        return why and f"{self.parts[0].name}: {why}"

    def apply(self, net: Net, match: Match) -> Net:
        return self.parts[0].apply(net, match)


class InSequence(Composite, abstract=True):
    def __init__(self, first: Rule, second: Rule) -> None:
        _rules([second])
        super().__init__(f"{first.name} >> {second.name}", first, second)
        if first.role not in (Role.INSERT, Role.FALL_THROUGH) and second.role == Role.INSERT:
            self.role = Role.INSERT

    def steps(self, match: Match) -> Iterable[tuple[Rule, Match]]:
        return zip(self.parts, (match.first, match.then), strict=True)

    def applications(self, net: Net, scope: Scope) -> Iterator[tuple[Match, Net]]:
        first, second = self.parts
        for head, between in first.applications(net, scope):
            inner = scope if between is net else scope.after(net, between)
            for tail, after in second.applications(between, inner):
                yield Match(first=head, then=tail), after


class Either(Composite, abstract=True):
    def __init__(self, *options: Rule) -> None:
        super().__init__(f"({' | '.join(rule.name for rule in _rules(options))})", *options)

    def steps(self, match: Match) -> Iterable[tuple[Rule, Match]]:
        return [(self.parts[match.option], match.match)]

    def applications(self, net: Net, scope: Scope) -> Iterator[tuple[Match, Net]]:
        for option in self._options(net, scope):
            for inner, after in self.parts[option].applications(net, scope):
                yield Match(option=option, match=inner), after

    def _options(self, net: Net, scope: Scope) -> Iterable[int]:
        return range(len(self.parts))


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
        self.role = _rules([instead_of])[0].role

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
    named = _Pattern(name, *_rules([expression]))
    if role is not None:
        if role not in tuple(Role):
            raise InputError(f"Pattern {name!r} has the role {role!r}: use {', '.join(Role)}.")
        named.role = Role(role)
    named.invariants = (*named.invariants, *invariants)
    named.__doc__ = doc
    return named
