"""Rules that are declared as a left side and a right side."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

from rulekit.display import picture
from rulekit.errors import InputError
from rulekit.nets import Net
from rulekit.nets.net import Nodes, nodes, rebuilt
from rulekit.proofs.proof import Proof, consumers, is_set, producers
from rulekit.proofs.search import prove
from rulekit.rules.declaration import check_callable, check_name
from rulekit.rules.embedding import Binding, Embedder
from rulekit.rules.match import Match, Scope
from rulekit.rules.notation import Drawn, bare, place_names, read_sides
from rulekit.rules.rule import INSERTING, Role, Rule, as_role

Condition = Callable[[Net, Match], bool]


class Rewrite(Rule, abstract=True):
    """What `rewrite` returns. `left` and `right` are its sides."""

    def __init__(
        self, name: str, left: str, right: str, role: Role, where: Condition | None
    ) -> None:
        check_name("A rewrite", name)
        who = f"Rule {name!r}"
        self.name, self.role = name, as_role(who, role)
        self.left, self.right = read_sides(who, left, right)
        if where is not None:
            check_callable(f"{who}: where", where, ("net", "match"))
        self.__doc__ = f"{_written(self.left)}  =>  {_written(self.right)}"
        self._condition = where
        old, used = place_names(self.left), place_names(self.right)
        self._names = (*self.left, *old)
        self._embedder = Embedder(self.left, used)
        self._new_places = [p for p in used if p not in old]
        self._labels = sum(t.mark == "new" for t in self.right.values())
        gaining = {p for _, _, p in _arcs(self.right) - _arcs(self.left)}
        self._gaining = tuple(p for p in old if p in gaining)

    @cached_property
    def proof(self) -> Proof | str:
        """A proof of soundness that the checker has accepted, or where the search stopped."""
        return prove(bare(self.left), bare(self.right))

    @cached_property
    def proven(self) -> bool:  # type: ignore[override]
        """The engine also trusts a proven rule that inserts to add the activity just once."""
        return isinstance(self.proof, Proof) and (self.role not in INSERTING or self._labels == 1)

    @property
    def stranded(self) -> list[str]:
        """The places that are removed although the rest of the net has to feed or drain them."""
        left, kept = bare(self.left), place_names(self.right)
        gone = (p for p in place_names(self.left) if p not in kept)
        return [p for p in gone if not (producers(left, p) and consumers(left, p))]

    def matches(self, net: Net, scope: Scope) -> Iterator[Match]:
        for bound in self._embedder.bindings(net, scope, {}):
            if scope.region is None or scope.covers(_places(self._gaining, bound)):
                match = self._match(bound, scope.activity)
                if self._objection(net, match) is None:
                    yield match

    def precondition(self, net: Net, match: Match) -> str | None:
        needed = [*self.left, "label"] if self._labels else self.left
        if missing := [name for name in needed if name not in vars(match)]:
            return f"the match has no `{missing[0]}`"
        if (whole := self._completed(net, match)) is None:
            return "the left side does not lie there"
        return self._objection(net, whole)

    def apply(self, net: Net, match: Match) -> Net:
        if (whole := self._completed(net, match)) is None:
            raise InputError(f"The left side of rule {self.name!r} does not lie at {match}.")
        return self._rewritten(net, whole)

    def applications(self, net: Net, scope: Scope) -> Iterator[tuple[Match, Net]]:
        # The rule's own matches are whole, and have met the precondition.
        return ((match, self._rewritten(net, match)) for match in self.matches(net, scope))

    def _repr_svg_(self) -> str | None:
        """The two sides, as a notebook shows them."""
        return picture("rewrite", self)

    def _match(self, bound: Binding, label: str | None) -> Match:
        return Match(**bound, label=label) if self._labels else Match(**bound)

    def _completed(self, net: Net, match: Match) -> Match | None:
        """A match from elsewhere, held against the net. It may leave out places and sets."""
        values = vars(match)
        given = {
            name: nodes(values[name]) if is_set(name) and name not in self.left else values[name]
            for name in self._names
            if name in values
        }
        bound = next(self._embedder.bindings(net, Scope(), given), None)
        return None if bound is None else self._match(bound, values.get("label"))

    def _objection(self, net: Net, match: Match) -> str | None:
        bound = vars(match)
        for t in self.left:
            if bound[t] in (net.start, net.end) and not self._keeps_frame(net, t, bound):
                return "the source and the sink keep their arcs, and each its transition to itself"
        if self._condition and not self._condition(net, match):
            return "the condition `where` does not hold"
        return None

    def _keeps_frame(self, net: Net, t: str, bound: Binding) -> bool:
        """Whether this start or end still is all that the source or the sink touches."""
        which, rim = (0, net.source) if bound[t] == net.start else (1, net.sink)
        named = dict.fromkeys(self._new_places, "") | bound
        touching = [
            (u, end, len(places))
            for u, (_, *ends) in self.right.items()
            for end, places in enumerate(_places(names, named) for names in ends)
            if rim in places
        ]
        return touching == [(t, which, 1)]

    def _rewritten(self, net: Net, match: Match) -> Net:
        bound = vars(match)
        if self._new_places:
            bound = bound | dict(zip(self._new_places, _unused(net, net.new_place()), strict=False))
        wiring, fresh = dict(net.wiring), _unused(net, net.new_transition())
        for t in self.left:
            if t not in self.right:
                del wiring[bound[t]]
        for t, (mark, inputs, outputs) in self.right.items():
            if t in self.left:
                name, label = bound[t], net.label(bound[t])
            else:
                name, label = next(fresh), match.label if mark == "new" else None
            wiring[name] = (label, _places(inputs, bound), _places(outputs, bound))
        return rebuilt(net, wiring)


def _places(names: tuple[str, ...], bound: Binding) -> Nodes:
    if len(names) == 1:
        found: Nodes = bound[names[0]] if is_set(names[0]) else (bound[names[0]],)
        return found
    return nodes(p for name in names for p in (bound[name] if is_set(name) else [bound[name]]))


def _unused(net: Net, first: str) -> Iterator[str]:
    """The names that the net would give to new nodes of one kind, one after another."""
    names = (f"{first[0]}{number}" for number in count(int(first[1:])))
    return (name for name in names if not net.is_place(name) and not net.is_transition(name))


def _arcs(side: Drawn) -> set[tuple[str, int, str]]:
    return {(t, end, p) for t, arcs in bare(side).items() for end in (0, 1) for p in arcs[end]}


def _written(side: Drawn) -> str:
    return "; ".join(
        f"{t}{f'[{mark}]' if mark else ''}: {' '.join(inputs)} -> {' '.join(outputs)}"
        for t, (mark, inputs, outputs) in side.items()
    )


def rewrite(
    name: str, left: str, right: str, role: Role = Role.INSERT, where: Condition | None = None
) -> Rule:
    """A rule that puts the right side in place of the left. `verify` tries to prove it sound.

    A side lists transitions as `name[mark]: inputs -> outputs`, split by `;` or new lines. A place
    in lower case is one place, and one with a capital is the set of all others at that end. A name
    on both sides is the same node. `where(net, match)` narrows the matches.

    >>> after = rewrite("after", "t: I -> O", "t: I -> p; x[new]: p -> O")
    >>> list(after.matches(Net.initial(), Scope("pay")))
    [Match(t='start', I=('source',), O=('p1',), label='pay')]
    """
    return Rewrite(name, left, right, role, where)
