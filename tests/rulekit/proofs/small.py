"""Every small rewrite of some left sides, right or wrong, and a judge that needs no proof."""

from contextlib import suppress
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product

from rulekit import InputError, Role, Scope, rewrite
from rulekit.nets import check_sound_by_states
from rulekit.rules.notation import place_names, written
from rulekit.testing import all_nets
from tests.rulekit.oracles import is_free_choice
from tests.rulekit.proofs.examples import RIGHT

# Each left side has the most new places, transitions and arcs of its right sides.
LEFT = {
    "I -> O": (2, 4, 8),
    "p I -> O": (1, 3, 7),
    "I -> p O": (1, 3, 7),
    "I -> O; I -> O": (1, 3, 6),
    "I -> O; O -> I": (1, 3, 6),
    "I -> O; O -> O": (1, 3, 6),
    "I -> M; M -> O": (1, 3, 6),
    "I -> p; p -> O": (1, 3, 6),
    "I -> O; I -> P": (1, 3, 6),
    "I -> O; J -> O": (1, 3, 6),
    "I -> p q; p q -> O": (0, 3, 7),
    "I -> p O; p -> P": (0, 2, 6),
    "I -> p; p J -> O": (0, 2, 6),
    "I -> p q; p -> r; q r -> O": (0, 2, 6),
}


@cache
def small_rewrites():
    """The pairs of sides, once up to the names of new places."""
    return [
        pair
        for text, limits in LEFT.items()
        for left in [[[tuple(end.split()) for end in t.split("->")] for t in text.split(";")]]
        for pair in (_written(left, right) for right in _right_sides(left, *limits))
    ]


def _right_sides(left, places, transitions, arcs):
    """Those that are not wrong at a glance, which would make the task an easy one.

    They are free-choice as drawn, use the rim of the left side, and feed and drain each new place.
    """
    taken, given = ({p for t in left for p in t[end]} for end in (0, 1))
    new = "ab"[:places]
    names = sorted(taken | given | set(new))
    ends = [end for size in (1, 2) for end in combinations(names, size)]
    steps = [(i, o) for i in ends for o in ends]

    def grown(side, first, room):
        yield side
        for number in range(first, len(steps)) if len(side) < transitions and room > 1 else ():
            i, o = steps[number]
            if len(i + o) <= room and all(i == j or not set(i) & set(j) for j, _ in side):
                yield from grown([*side, (i, o)], number + 1, room - len(i + o))

    def renamed(side, order):
        to = dict(zip(new, order, strict=True))
        return sorted(tuple(tuple(sorted(to.get(p, p) for p in e)) for e in t) for t in side)

    for side in grown([], 0, arcs):
        takes, gives = ({p for t in side for p in t[end]} for end in (0, 1))
        whole = taken - given <= takes and given - taken <= gives
        rim = side and (taken & given <= takes | gives or taken != given)
        used = takes.intersection(new) == gives.intersection(new)
        if whole and rim and used and side == min(renamed(side, o) for o in permutations(new)):
            yield side


def _written(left, right):
    def text(side, names):
        rows = zip(names, side, strict=False)
        return "; ".join(f"{t}: {' '.join(i)} -> {' '.join(o)}" for t, (i, o) in rows)

    # What goes is silent, so that no activity is lost.
    marked = [t if number < len(right) else f"{t}[silent]" for number, t in enumerate("tuvw")]
    return text(left, marked), text(right, "tuvw")


def near_misses():
    """The right examples, each with one arc of its right side added, removed or moved."""
    found = {}
    for left, right, *_ in RIGHT.values():
        side = rewrite("right", left, right).right
        names = place_names(side)
        for t, end, flipped in product(side, (1, 2), combinations_with_replacement(names, 2)):
            rows = {u: list(drawn) for u, drawn in side.items()}
            rows[t][end] = sorted({*side[t][end]} ^ {*flipped})
            if rows[t][end] and len(rows[t][end]) <= len(side[t][end]) + 1:
                with suppress(InputError):  # a set with a star has left its group
                    as_rule(sides := (left, written(rows)))
                    found[sides] = None
    return [sides for sides in found if not as_rule(sides).stranded]


def as_rule(sides):
    return rewrite("small", *sides, role=Role.EDIT)


def sweep(rule, nodes):
    """How often the rule applies on all nets of up to that size, and its first unsound result."""
    count = 0
    for net in all_nets(nodes):
        for _, after in rule.applications(net, Scope("x")):
            count += 1
            if not is_free_choice(after) or check_sound_by_states(after):
                return count, after
    return count, None
