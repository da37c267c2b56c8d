"""What a proof is: a way from the left side of a rewrite to the right, in small steps."""

from collections import Counter
from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import attrs


class Arcs(NamedTuple):
    """The names of a transition's input places and output places."""

    inputs: frozenset[str]
    outputs: frozenset[str]


Side = Mapping[str, Arcs]
"""Transitions by name. A place name with a capital first stands for a set of places."""

Effect = dict[str, int]
"""The non-zero entries of a row or a column of the incidence matrix."""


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
    """The two sides of a rewrite, and the steps that lead from one to the other."""

    left: Side
    right: Side
    steps: tuple[Step, ...]


def is_set(name: str) -> bool:
    return name[0].isupper()


def places(side: Side) -> frozenset[str]:
    return frozenset(p for inputs, outputs in side.values() for p in inputs | outputs)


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

    return "; ".join(f"{t}: {listed(i)} -> {listed(o)}" for t, (i, o) in side.items())
