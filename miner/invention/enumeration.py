"""Small rewrites: every way to make a few moves on a few transitions.

A *point* is a place of the left side, or a new one right before or after a transition. A move adds
a silent step between two points, lets a transition begin or end at another point, or reorders two
transitions. On `t: I -> O`, a step from right after t to I gives a loop:
`t: I -> a; s1: a -> O; s2: a -> I`. Nothing here knows what is sound. The prover decides that.
"""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple

from miner.invention.proposal import Proposal
from rulekit import Role
from rulekit.nets.structure import reach
from rulekit.rules.notation import Drawn, Transition, place_names, read_sides, written

SHAPES = {
    "t: I -> O": 3,
    "t: I -> M; u: M -> O": 2,
    "t: I -> O; u: I -> P": 2,
    "t: I -> O; u: J -> O": 2,
    "t: I -> O; u: I -> O": 1,
    "t: I -> M; u: M -> N; v: N -> O": 2,
    "t: I -> M; u: M -> O; v: I -> P": 1,
    "t: I -> M; u: M -> O; v: J -> O": 1,
    "t: I -> M; u: M -> N; v: N -> Q; w: Q -> O": 1,
}
"""The left sides, each with the most moves. One more move gives some twenty times as many."""

_Point = tuple[str, str]
"""("at", place), ("before", transition) or ("after", transition)."""


class _Move(NamedTuple):
    kind: str
    transitions: tuple[str, ...] = ()
    points: tuple[_Point, ...] = ()

    @property
    def names(self) -> set[str]:
        return {*self.transitions, *(name for _, name in self.points)}

    def __str__(self) -> str:
        points = [name if how == "at" else f"right {how} {name}" for how, name in self.points]
        names = [" and ".join(dict.fromkeys(self.transitions))] * bool(self.transitions)
        return _WORDS[self.kind].format(*names, *points)


_WORDS = {
    "step": "add a silent step from {} to {}",
    "add": "add the activity x from {} to {}",
    "end": "let {} lead to {}",
    "begin": "let {} start from {}",
    "swap": "swap {}",
    "fork": "run {} side by side",
    "beside": "add the activity x beside {}",
}


def enumerated(shape: str, role: Role, most: int) -> Iterator[Proposal]:
    """The rewrites of one left side, those with fewer moves first."""
    left, _ = read_sides("A shape", shape, shape)
    for moves in _sequences(left, min(SHAPES[shape], most), role):
        if (right := _moved(left, moves)) is None:
            continue
        said = " and ".join(map(str, moves))
        kind = "-".join(dict.fromkeys(_kind(left, move) for move in moves))
        if role != Role.PATTERN:
            yield Proposal(kind, shape, written(right), role, f"{said[0].upper()}{said[1:]}.")
        for t in left if role == Role.PATTERN else ():
            if all(move.names & {t, *left[t].inputs, *left[t].outputs} for move in moves):
                marked = written(left | {t: left[t]._replace(mark="subject")})
                yield Proposal(kind, marked, written(right), role, f"With {t} just added, {said}.")


def _sequences(left: Drawn, most: int, role: Role) -> Iterator[tuple[_Move, ...]]:
    """Those that need the whole left side."""
    points = [("at", p) for p in place_names(left)] + [*product(("before", "after"), left)]
    rows = [(t, u) for t, u in permutations(left, 2) if left[t].outputs == left[u].inputs]
    moves = [_Move(kind, pair) for pair in rows for kind in ("swap", "fork")]
    moves += [_Move("step", (), pair) for pair in permutations(points, 2)]
    moves += [_Move(kind, (t,), (p,)) for kind, t, p in product(("end", "begin"), left, points)]
    found: list[tuple[_Move, ...]] = [
        own for n in range(most) for own in combinations(moves, n + 1)
    ]
    if role == Role.INSERT:
        found = [(_Move("add", (), pair),) for pair in product(points, repeat=2)]
        found += [(_Move("beside", (t, t)),) for t in left] + [(_Move("beside", r),) for r in rows]
    places = place_names(left)
    uses = {p: [t for t, (_, i, o) in left.items() if p in i + o] for p in places}
    outer = [{t, *(p for p in places if uses[p] == [t])} for t in left]
    for own in found:
        names = set().union(*(move.names for move in own))
        if all(names & rim for rim in outer if len(rim) > 1):
            yield own


def _moved(left: Drawn, moves: tuple[_Move, ...]) -> Drawn | None:
    """None if two moves contradict each other, or one changes nothing."""
    side, letters = dict(left), iter("abcdefghkmnpqryz")

    def step(inputs: tuple[str, ...], outputs: tuple[str, ...]) -> None:
        side[f"s{len(side) - len(left) + 1}"] = Transition(None, inputs, outputs)

    def fork(first: str, last: str) -> tuple[tuple[str], tuple[str]]:
        """A second branch beside the transitions from one to the other, as its two places."""
        a, b, c, d = ((next(letters),) for _ in range(4))
        step(side[first].inputs, a + c)
        step(b + d, side[last].outputs)
        side[first] = side[first]._replace(inputs=a)
        side[last] = side[last]._replace(outputs=b)
        return c, d

    for kind, (t, u), _ in (move for move in moves if not move.points):
        if kind == "swap":
            side[t], side[u] = side[u], side[t]
        elif kind == "fork":
            side[t] = side[t]._replace(outputs=side[u].outputs)
            side[u] = Transition(None, *fork(t, t))
        else:
            if t != u:  # The place between them stays for the rest of the net.
                side[t] = side[t]._replace(outputs=(middle := (next(letters),)))
                side[u] = side[u]._replace(inputs=middle)
            side["x"] = Transition("new", *fork(t, u))
    place: dict[_Point, tuple[str, ...]] = {}
    for how, name in dict.fromkeys(point for move in moves for point in move.points):
        own = place[how, name] = (name,) if how == "at" else (next(letters),)
        if how == "before":
            step(side[name].inputs, own)
            side[name] = side[name]._replace(inputs=own)
        elif how == "after":
            step(own, side[name].outputs)
            side[name] = side[name]._replace(outputs=own)
    for kind, transitions, points in (move for move in moves if move.points):
        ends = [place[point] for point in points]
        if kind == "step":
            step(*ends)
        elif kind == "add":
            side["x"] = Transition("new", *ends)
        else:
            _, inputs, outputs = side[t := transitions[0]]
            side[t] = Transition(
                None, *((inputs, ends[0]) if kind == "end" else (ends[0], outputs))
            )
    aimed = [(move.kind, move.transitions) for move in moves if move.transitions]
    return side if side != left and len(set(aimed)) == len(aimed) else None


def _kind(left: Drawn, move: _Move) -> str:
    if move.kind != "step":
        return {"end": "aim", "begin": "start"}.get(move.kind, move.kind)

    def later(node: str) -> list[str]:
        return (
            list(left[node].outputs)
            if node in left
            else [t for t in left if node in left[t].inputs]
        )

    (tail_how, tail), (_, head) = move.points
    if tail == head:
        return "skip" if tail_how == "before" else "loop"
    return (
        "skip"
        if head in reach([tail], later)
        else "loop"
        if tail in reach([head], later)
        else "jump"
    )
