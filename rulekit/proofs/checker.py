"""Checking a proof. This file and the helpers in `proof` are all that a proof asks you to trust.

Take any sound free-choice net in which the left side matches, and add a transition from its sink
to its source. That net is free-choice, live and safe. Each law keeps it so, whatever the rest of
the net is and whichever sets are empty or overlap. So the net with the right side is sound.

Two theorems on free-choice nets, both in Desel and Esparza, carry the laws of dependence:

- A connected net has a live and bounded marking exactly if it has a positive S-invariant, a
  positive T-invariant, and a rank of one less than its number of clusters.
- Such a net is covered by state machines, and is live exactly if each semi-positive S-invariant
  holds a token. With its one token it is then safe, so no law can make an arc twice: two sets
  that come to stand side by side are disjoint.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations, product

import attrs

from rulekit.proofs.proof import (
    Arcs,
    Law,
    Proof,
    Side,
    Step,
    consumers,
    effect,
    is_set,
    places,
    producers,
)


class Flaw(Exception):
    """Why a law does not apply."""


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Flaw(otherwise)


@attrs.frozen
class Context:
    """All that is known about the rest of the net."""

    shared: frozenset[str]
    """The names to which the rest may have arcs. All others have just the arcs that are shown."""
    filled: frozenset[str]
    """The sets that are not empty."""
    sealed: frozenset[str]
    """Names that only the transitions shown with them take from."""

    @classmethod
    def of(cls, left: Side, right: Side) -> "Context":
        alone = (name for arcs in left.values() for end in arcs if len(end) == 1 for name in end)
        known = cls(places(left) & places(right), frozenset(alone), frozenset())
        # By free choice, whoever takes from a cluster takes from its private place too.
        sealed = (i for i, _ in left.values() if any(map(known.is_own, i)))
        return attrs.evolve(known, sealed=frozenset().union(*sealed))

    def is_there(self, name: str) -> bool:
        """Whether the name stands for at least one place."""
        return not is_set(name) or name in self.filled

    def is_own(self, name: str) -> bool:
        """Whether it is there, and private. A private set acts as one place: all are twins."""
        return self.is_there(name) and name not in self.shared

    def is_sealed(self, name: str) -> bool:
        return name in self.sealed or name not in self.shared


def check(proof: Proof) -> str | None:
    """None if the proof holds, else the first flaw."""
    side, context, where = proof.left, Context.of(proof.left, proof.right), "the left side"
    try:
        check_side(side, context)
        for number, step in enumerate(proof.steps, 1):
            where = f"step {number}"
            check_side(step.side, context)
            side, context = step.side, _check_step(side, step, context)
    except Flaw as flaw:
        return f"{where}: {flaw}"
    return None if side == proof.right else "the steps do not end at the right side"


def check_side(side: Side, context: Context) -> None:
    """Every side on the way is free-choice as drawn, and no transition can lack an end."""
    _require(places(side).isdisjoint(side), "a name stands for a place and for a transition")
    for t, arcs in side.items():
        for end, word in zip(arcs, ("input", "output"), strict=True):
            _require(any(map(context.is_there, end)), f"{t} has no {word} if its sets are empty")
    for (t, (mine, _)), (u, (theirs, _)) in combinations(side.items(), 2):
        _require(mine == theirs or not mine & theirs, f"{t} and {u} share some inputs, not all")


def _check_step(before: Side, step: Step, context: Context) -> Context:
    larger, smaller = (step.side, before) if step.adds else (before, step.side)
    node, coefficients = step.node, step.coefficients
    _require(step.law == Law.RENAMING or not step.names, "only a renaming has names")
    match step.law:
        case Law.ABSTRACTION if not coefficients:
            expected = without_cluster(larger, node, context)
        case Law.DUAL_ABSTRACTION if not coefficients:
            expected = without_delay(larger, node, context)
        case Law.DEPENDENT_TRANSITION:
            expected = without_transition(larger, node, coefficients, step.adds)
        case Law.DEPENDENT_PLACE:
            expected = without_place(larger, node, coefficients, context)
        case Law.PRIVATE if not step.adds:
            expected, context = before, made_private(before, node, coefficients, context)
        case Law.RENAMING if not (step.adds or node or coefficients):
            expected = renamed(before, step.names, context)
        case _:
            raise Flaw("it is no use of a law")
    _require(smaller == expected, "the law gives another side")
    return context


def without_cluster(side: Side, place: str, context: Context) -> Side:
    """Abstraction: join each way into a place that is a cluster to each way out of it.

    A token there can move on at once by any way out, so both nets have the same runs, and tokens
    pile up in one only if they do in the other. With one way out this is φ_A.
    """
    ins, outs = producers(side, place), consumers(side, place)
    _require(ins and outs and context.is_own(place), f"{place} is not a private place")
    _require(all(side[u].inputs == {place} for u in outs), f"{place} is part of a join")
    _require(not set(ins) & set(outs), f"{place} has a self-loop")
    delay = len(ins) == 1 < len(outs) and side[ins[0]].outputs == {place}
    _require(not delay, "that is dual abstraction")
    joined = {}
    for t, u in product(ins, outs):
        _require(not side[t].outputs & side[u].outputs, f"{t} and {u} fill the same place")
        name = t if len(outs) == 1 else u if len(ins) == 1 else f"{t}+{u}"
        _require(name not in joined and (name in (t, u) or name not in side), f"{name} is taken")
        joined[name] = Arcs(side[t].inputs, side[t].outputs - {place} | side[u].outputs)
    return {t: arcs for t, arcs in side.items() if t not in ins + outs} | joined


def without_delay(side: Side, place: str, context: Context) -> Side:
    """Dual abstraction: whoever takes from a place takes the inputs of its only producer instead.

    That producer can always wait until its token is needed, if it has no rival. If it may have
    one, the choice must not come to depend on other places.
    """
    ins, outs = producers(side, place), consumers(side, place)
    _require(len(ins) == 1 and outs and context.is_own(place), f"{place} is not a private place")
    [t] = ins
    inputs, outputs = side[t]
    _require(outputs == {place} and t not in outs, f"{t} does more than to fill {place}")
    alone = all(context.is_sealed(p) and consumers(side, p) == [t] for p in inputs)
    _require(alone or side[outs[0]].inputs == {place}, f"{t} may have a rival")
    return {
        u: Arcs(i - {place} | inputs if u in outs else i, o) for u, (i, o) in side.items() if u != t
    }


def without_transition(
    side: Side, t: str, coefficients: Mapping[str, Fraction], adds: bool
) -> Side:
    """φ_T and ψ_T: a transition whose effect is a combination of the others'.

    The rank and the S-invariants stay. A new one must join a cluster. One that goes must hand its
    share of a positive T-invariant to the others, so no coefficient may be negative.
    """
    rest = {u: arcs for u, arcs in side.items() if u != t}
    _require(t in side and coefficients.keys() <= rest.keys(), "it names no such transitions")
    _check_sum(side, t, coefficients, signed=adds)
    joins = any(arcs.inputs == side[t].inputs for arcs in rest.values())
    _require(joins or not adds, f"{t} does not take the inputs of another transition")
    return rest


def without_place(
    side: Side, place: str, coefficients: Mapping[str, Fraction], context: Context
) -> Side:
    """φ_S and ψ_S: a private place whose effect is a positive combination of other such places'.

    The rank and the T-invariants stay. An S-invariant without a token that held the place would
    give one that holds the others instead, so no new siphon lacks the source.
    """
    outs = consumers(side, place)
    _require(outs and place not in context.shared, f"{place} is not a private place")
    _require(coefficients, f"{place} would never get a token")
    _check_sum_of_places(side, place, coefficients, context, signed=False)
    others = side[outs[0]].inputs - {place}
    _require(any(map(context.is_own, others)), f"{outs[0]} may have a rival that is not shown")
    return {t: Arcs(i - {place}, o - {place}) for t, (i, o) in side.items()}


def made_private(
    side: Side, place: str, coefficients: Mapping[str, Fraction], context: Context
) -> Context:
    """A place from which nothing else takes, and whose arcs balance, has no other arc.

    In a positive T-invariant the arcs that are shown give it just what they take. One more
    producer would make it overflow.
    """
    _require(place in context.shared & context.sealed, f"the rest may take from {place}")
    _check_sum_of_places(side, place, coefficients, context, signed=True)
    return attrs.evolve(context, shared=context.shared - {place})


def renamed(side: Side, names: Mapping[str, str], context: Context) -> Side:
    """Other names for transitions and for private places."""
    for old, new in names.items():
        own = old in places(side) and context.is_own(old) and context.is_own(new)
        _require(old in side or own, f"{old} cannot be renamed to {new}")
    after = {
        names.get(t, t): Arcs(*(frozenset(names.get(p, p) for p in end) for end in arcs))
        for t, arcs in side.items()
    }
    _require((len(after), len(places(after))) == (len(side), len(places(side))), "names collide")
    return after


def _check_sum_of_places(
    side: Side, place: str, coefficients: Mapping[str, Fraction], context: Context, signed: bool
) -> None:
    own = {p for p in places(side) - {place} if context.is_own(p)}
    _require(coefficients.keys() <= own, "only other private places may stand in the sum")
    _check_sum(side, place, coefficients, signed)


def _check_sum(side: Side, node: str, coefficients: Mapping[str, Fraction], signed: bool) -> None:
    total: dict[str, Fraction] = defaultdict(Fraction)
    for term, factor in coefficients.items():
        _require(factor and effect(side, term), f"{term} adds nothing to the sum")
        _require(signed or factor > 0, f"the coefficient of {term} is negative")
        for name, value in effect(side, term).items():
            total[name] += Fraction(factor) * value
    found = {name: value for name, value in total.items() if value}
    _require(found == effect(side, node), f"the sum is not the effect of {node}")
