"""What a proof is: a way from the left side of a rewrite to the right, in small steps."""

from collections import Counter
from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import attrs


class Arcs(NamedTuple):
    """A transition's input and output places."""

    inputs: frozenset[str]
    outputs: frozenset[str]
    label: str | None = None
    """In a proof about the language, a name for its activity. None is silent."""


Side = Mapping[str, Arcs]
"""Transitions by name. A place name with a capital first stands for a set of places.

A transition with a star is a *group* of one or more. Each member has its own value for each set
with a star, which stands in no other row.
"""

Effect = dict[str, int]
"""The non-zero entries of a row or a column of the incidence matrix."""


class Promise(StrEnum):
    """What a rule says about the language, by the name of that invariant."""

    KEPT = "language-kept"
    GROWS = "language-grows"


class Law(StrEnum):
    """What justifies a step. `checker` says what each demands."""

    ABSTRACTION = "abstraction"
    DUAL_ABSTRACTION = "dual-abstraction"
    DEPENDENT_TRANSITION = "dependent-transition"
    DEPENDENT_PLACE = "dependent-place"
    PRIVATE = "private"
    RENAMING = "renaming"


@attrs.frozen
class Step:
    """A law, applied to add or remove a node, and the side that this gives.

    `coefficients` certify a dependent or private node. `names` maps old to new in a renaming.
    """

    law: Law
    side: Side
    node: str = ""
    adds: bool = False
    coefficients: Mapping[str, Fraction] = attrs.Factory(dict)
    names: Mapping[str, str] = attrs.Factory(dict)


@attrs.frozen
class Proof:
    """The two sides of a rewrite, and the steps that lead from one to the other.

    The transitions under `unrivalled` match only where all of their cluster's are shown. With a
    `promise`, the sides have labels, and each step must keep that promise too.
    """

    left: Side
    right: Side
    steps: tuple[Step, ...]
    unrivalled: frozenset[str] = frozenset()
    promise: Promise | None = None


def is_set(name: str) -> bool:
    return name[0].isupper()


def is_starred(name: str) -> bool:
    return "*" in name


def places(side: Side) -> frozenset[str]:
    return frozenset(p for inputs, outputs, _ in side.values() for p in inputs | outputs)


def producers(side: Side, place: str) -> list[str]:
    return [t for t, arcs in side.items() if place in arcs.outputs]


def consumers(side: Side, place: str) -> list[str]:
    return [t for t, arcs in side.items() if place in arcs.inputs]


def effect(side: Side, node: str) -> Effect:
    """What a transition does to each place, or what each transition does to a place."""
    if node in side:
        gains, losses = Counter(side[node].outputs), side[node].inputs
    else:
        gains, losses = Counter(producers(side, node)), frozenset(consumers(side, node))
    gains.subtract(losses)
    return {name: gains[name] for name in sorted(gains) if gains[name]}


def written(side: Side) -> str:
    """The side in the notation of `rewrite`, without labels."""

    def listed(names: frozenset[str]) -> str:
        return " ".join(sorted(names, key=lambda name: (is_set(name), name)))

    return "; ".join(f"{t}: {listed(i)} -> {listed(o)}" for t, (i, o, _) in side.items())
