"""Exact linear algebra on the short-circuited net, in sparse integer vectors.

The search solves these systems for every net it visits, where sympy's matrices are too slow; the
tests use sympy as the oracle.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from math import gcd, lcm

from rulekit.memo import memoised
from rulekit.nets.net import Net, Nodes
from rulekit.nets.structure import flow_order
from rulekit.work import BRANCHING, DECIDING, TERMS_PER_STEP, Effort

Vector = dict[int, int]
"""The non-zero entries of a vector, by position."""


def _cancel(row: Vector, by: Vector, position: int) -> Vector:
    """A combination of two rows that is zero at the position, in lowest terms."""
    mine, theirs = row[position], by[position]
    result = row.copy() if theirs == 1 else {i: value * theirs for i, value in row.items()}
    for i, value in by.items():
        if total := result.get(i, 0) - value * mine:
            result[i] = total
        else:
            del result[i]
    divisor = gcd(*result.values())
    return result if divisor <= 1 else {i: value // divisor for i, value in result.items()}


def _echelon(rows: Iterable[Vector]) -> dict[int, Vector]:
    """A basis of the rows' span in which no two rows end at the same position."""
    basis: dict[int, Vector] = {}
    for row in rows:
        while row and (last := max(row)) in basis:
            row = _cancel(row, basis[last], last)
        if row:
            basis[last] = row
    return basis


def _kernel(basis: Mapping[int, Vector], size: int) -> list[Vector]:
    """A basis of the vectors that are orthogonal to every row of an echelon basis."""
    reduced: dict[int, Vector] = {}
    users: dict[int, list[int]] = {i: [] for i in range(size) if i not in basis}
    for last in sorted(basis):
        row = basis[last]
        for position in [i for i in row if i in reduced]:
            row = _cancel(row, reduced[position], position)
        reduced[last] = row
        for position in row:
            if position != last:
                users[position].append(last)
    kernel = []
    for free, pivots in users.items():
        scale = lcm(*(reduced[i][i] for i in pivots))
        kernel.append(
            {free: scale} | {i: -reduced[i][free] * scale // reduced[i][i] for i in pivots}
        )
    return kernel


class Span:
    """What the existing nodes of one kind can do, in combination, to the nodes of the other kind.

    A new node with arcs from `inputs` and to `outputs` is linearly dependent exactly if every
    invariant weighs its inputs and its outputs alike.
    """

    def __init__(self, axis: Sequence[str], effects: Iterable[tuple[Nodes, Nodes]]) -> None:
        self._axis = axis
        self._position = position = {node: i for i, node in enumerate(axis)}
        rows = (
            {position[n]: 1 for n in outputs if n not in inputs}
            | {position[n]: -1 for n in inputs if n not in outputs}
            for inputs, outputs in effects
        )
        basis = _echelon(rows)
        self.rank = len(basis)
        self._invariants = _kernel(basis, len(axis))
        # A node's weights in all invariants, as the digits of one number. The digits are wide
        # enough for any sum of nodes, so comparing two sums compares every invariant at once.
        heaviest = max((sum(map(abs, y.values())) for y in self._invariants), default=0)
        width = heaviest.bit_length() + 2
        self._weight = dict.fromkeys(axis, 0)
        for digit, invariant in enumerate(self._invariants):
            for i, value in invariant.items():
                self._weight[axis[i]] += value << (digit * width)

    def weight(self, group: Iterable[str]) -> int:
        """A number that two sets of nodes share exactly if every invariant weighs them alike."""
        return sum(map(self._weight.__getitem__, group))

    def within(self, allowed: Collection[str]) -> "Solver":
        """A solver for dependent nodes whose arcs touch the allowed nodes only."""
        axis = [node for node in self._axis if node in allowed]
        position = {self._position[node]: i for i, node in enumerate(axis)}
        rows = ({position[i]: w for i, w in y.items() if i in position} for y in self._invariants)
        return Solver(axis, _echelon(rows))


class Solver:
    """Finds the sets of nodes that weigh as much as a given set, without trying every set.

    In flow order each node is either free or fixed by the nodes before it, so a depth-first walk
    drops a branch at the first node that would have to be neither in nor out.
    """

    def __init__(self, axis: Sequence[str], equations: Mapping[int, Vector]) -> None:
        self._axis = axis
        self._terms: list[list[tuple[int, int]]] = [[] for _ in axis]
        self._slack: list[dict[int, tuple[int, int]]] = [{} for _ in axis]
        for last, row in equations.items():
            low = high = 0
            for i in sorted(row, reverse=True):
                self._terms[i].append((last, row[i]))
                self._slack[i][last] = (low, high)
                low, high = low + min(row[i], 0), high + max(row[i], 0)

    def balancing(self, given: Collection[str], effort: Effort | None = None) -> Iterator[Nodes]:
        """Every non-empty set with the weight of `given`, as long as the effort lasts."""
        effort = effort or Effort()
        axis, terms, slack = self._axis, self._terms, self._slack
        owed = [0] * len(axis)
        for i, node in enumerate(axis):
            if node in given:
                for equation, weight in terms[i]:
                    owed[equation] += weight
        stack: list[tuple[int, list[int], tuple[str, ...]]] = [(0, owed, ())]
        while stack and effort.spend(BRANCHING):
            first, owed, chosen = stack.pop()
            for i in range(first, len(axis)):
                can_skip = can_take = True
                effort.spent += DECIDING + len(terms[i]) // TERMS_PER_STEP
                for equation, weight in terms[i]:
                    low, high = slack[i][equation]
                    can_skip = can_skip and low <= owed[equation] <= high
                    can_take = can_take and low <= owed[equation] - weight <= high
                if can_take:
                    paid = owed.copy()
                    for equation, weight in terms[i]:
                        paid[equation] -= weight
                    stack.append((i + 1, paid, (*chosen, axis[i])))
                if not can_skip:
                    break
            else:
                if chosen:
                    yield tuple(sorted(chosen))


_RETURN = "\0return"  # the transition from the sink back to the source; XML cannot spell this name


@memoised
def transition_span(net: Net) -> Span:
    """The span of the transitions of a short-circuited workflow net, over its places."""
    order = flow_order(net)
    effects = [(net.preset(t), net.postset(t)) for t in order if net.is_transition(t)]
    return Span([p for p in order if net.is_place(p)], [*effects, ((net.sink,), (net.source,))])


@memoised
def place_span(net: Net) -> Span:
    """The span of the places of a short-circuited workflow net, over its transitions."""
    order = flow_order(net)
    effects = [
        (net.preset(p) or (_RETURN,), net.postset(p) or (_RETURN,))
        for p in order
        if net.is_place(p)
    ]
    return Span([*(t for t in order if net.is_transition(t)), _RETURN], effects)
