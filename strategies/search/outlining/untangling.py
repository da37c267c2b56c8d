"""Forks for parts that a flow lets follow each other both ways."""

from collections.abc import Iterator

import numpy as np

from rulekit.conformance.kernels.workspace import Array
from rulekit.nets.routing import bits
from rulekit.outlines.coder import Traced
from rulekit.outlines.compose import fork, gather, put_back, replace
from rulekit.outlines.edits import skippable
from rulekit.outlines.outline import END, Flow, activities

_RETURNS = 0.1
"""Parts may be concurrent if at most this share of their swaps are swapped straight back."""


def untangled(traced: Traced) -> Iterator[Flow]:
    """Two sets of slots side by side, each optional, where cases swap them and do not go round."""
    cases, root = traced.cases, traced.outline
    for path, flow in root.flows:
        rows = flow.rows
        mutual = [
            sum([1 << j for j in bits(row & ~END) if j != i and rows[j] >> i & 1]) * (i > 0)
            for i, row in enumerate(rows)
        ]
        sides = {
            frozenset([own, sum([1 << j for j, other in enumerate(mutual) if other == own])])
            for own in mutual
            if own
        }
        for one, other in sorted(map(sorted, sides)):
            side = np.zeros(cases.labels + 1, np.int8)
            side[_labels(flow, one)], side[_labels(flow, other)] = 1, -1
            if one & other or _goes_round(side[cases.events], cases.event_weights):
                continue
            branches = [skippable(gather(flow, group)[0]) for group in (one, other)]
            new = put_back(flow, one | other, fork(branches, [0, 0]), gather(flow, one | other)[1])
            yield replace(root, path, new)


def _labels(flow: Flow, slots: int) -> list[int]:
    return [a for slot in bits(slots) for a in bits(activities(flow.parts[slot - 1]))]


def _goes_round(sides: Array, weights: Array) -> bool:
    swaps = sides[:-1] * sides[1:] < 0
    return bool(weights[2:][swaps[:-1] & swaps[1:]].sum() > _RETURNS * weights[1:][swaps].sum())
