"""From a chain of steps that paid on one net, a rewrite that does the same on any.

The transitions that the chain changed are its core. The shortest paths between their places make
that a connected left side, which is what a proof needs. Say a silent step was added past a and b,
which stand in a row. The left side is then a and b, and their places get names.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from miner.invention.proposal import Proposal
from rulekit import InputError, Net, Role
from rulekit.nets.net import Wiring
from rulekit.nets.structure import flow_order, reach
from rulekit.rules.notation import Drawn, Transition, written

_MOST = 5
"""A left side of more transitions hardly ever matches again."""
_TRANSITIONS, _PLACES = "tuvwy", "IMNOPQRJKLABCDEFGH"


def generalised(
    before: Net, after: Net, subject: str | None, doc: str, log: str
) -> Proposal | None:
    """The smallest proved rewrite that makes the change. With a subject, it is a pattern."""
    changed = [t for t in before.transitions if before.wiring[t] != after.wiring.get(t)]
    new = [t for t in after.transitions if not before.is_transition(t)]
    if len(changed) > _MOST or not 0 < len(changed) + len(new) <= 2 * _MOST:
        return None
    rows = [after.wiring[t] for t in (*changed, *new) if after.is_transition(t)]
    places = [p for _, i, o in rows for p in i + o if before.is_place(p)]
    for left in _surroundings(before, [*filter(None, [subject]), *changed], places):
        left = sorted(left, key=flow_order(before).__getitem__)
        if 0 < len(left) <= _MOST and (sides := _sides(before, after, left, new, subject)):
            role = Role.PATTERN if subject else Role.EDIT
            found = Proposal("chain", written(sides[0]), written(sides[1]), role, doc, log)
            with suppress(InputError):
                if (rule := found.rule()).proven and not rule.stranded:
                    return found
    return None


def _surroundings(net: Net, core: list[str], places: list[str]) -> Iterator[list[str]]:
    """The core with paths that connect it and the places. Then with all between their places."""

    def near(node: str) -> tuple[str, ...]:
        return net.preset(node) + net.postset(node)

    goals = [*core, *places]
    tree = dict.fromkeys(goals[:1])
    for node in goals:
        distance = reach(tree, near)
        while distance[node]:
            tree[node] = None
            node = min(near(node), key=distance.__getitem__)
    transitions = list(filter(net.is_transition, tree))
    yield transitions
    touched = {*places, *(p for t in transitions for p in near(t))}
    yield [t for t in net.transitions if t in tree or touched.issuperset(near(t))]


def _sides(
    before: Net, after: Net, left: list[str], new: list[str], subject: str | None
) -> tuple[Drawn, Drawn] | None:
    names = dict(zip(left, _TRANSITIONS, strict=False)) | {t: f"s{i}" for i, t in enumerate(new, 1)}
    right = [t for t in (*left, *new) if after.is_transition(t)]
    if any(t in left and before.label(t) != after.label(t) for t in right):
        return None
    models = {before.label(t): f"like {names[t]}" for t in left} | {None: None}
    if any(after.label(t) not in models for t in new):
        return None
    rows = [before.wiring[t] for t in left] + [after.wiring[t] for t in right]
    if (place := _named(rows, before)) is None:
        return None

    def drawn(mark: str | None, row: Wiring) -> Transition:
        return Transition(mark, *(tuple(sorted({place[p] for p in end})) for end in row[1:]))

    def mark(t: str) -> str | None:
        gone = "visible" if before.label(t) else "silent"
        return "subject" if t == subject else None if t in right else gone

    return (
        {names[t]: drawn(mark(t), before.wiring[t]) for t in left},
        {
            names[t]: drawn(None if t in left else models[after.label(t)], after.wiring[t])
            for t in right
        },
    )


def _named(rows: list[Wiring], before: Net) -> dict[str, str] | None:
    """A name for each place. Old ones that make up each end that they are in become one set."""
    ends = [end for row in rows for end in row[1:]]
    alike = defaultdict[tuple[bool, ...], list[str]](list)
    for p in dict.fromkeys(p for end in ends for p in end):
        alike[tuple(p in end for end in ends)].append(p)
    if sum(map(len, alike.values())) > len(_PLACES):
        return None
    names, letters = dict[str, str](), iter(_PLACES)
    for within, group in alike.items():
        whole = all(len(end) == len(group) for end, held in zip(ends, within, strict=True) if held)
        if whole and all(map(before.is_place, group)):
            names |= dict.fromkeys(group, next(letters))
        else:
            names |= {p: next(letters).lower() for p in group}
    return names
