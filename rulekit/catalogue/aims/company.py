"""What an activity runs beside: proposals for a group of transitions to put in a fork with it.

Take the net a, b, c, d in a row, and cases ⟨a, x, b, c, d⟩, ⟨a, b, x, c, d⟩ and ⟨a, b, c, x, d⟩.
x is seen on both sides of b and of c, but only after a and only before d. So it *mixes* with b and
c, and they are the group. A *unit* is what a thread's token passes as one: a transition with one
input and one output, or all between a split and its join.

A match's `skips` are ways around the group on which x is seen alone: they pass the fork and leave
the group out. With `rounds`, the group's ways back go around the fork. x itself may be `optional`,
and it `repeats`, if it has fewer or more events than the group has visits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from rulekit.nets.net import Nodes, nodes
from rulekit.nets.routing import Pair, Routing, Thread, routing
from rulekit.nets.structure import reach
from rulekit.rules.match import Match

if TYPE_CHECKING:
    from rulekit.conformance.evidence import Evidence, Sightings

NOISE = 0.04
"""Noise alone seldom makes a larger share of the passages lack the activity, or repeat it."""
_SIZES = (1, 2, 3, 4, 5, 6, 8, 11, 15)
"""The sizes of the groups, of the units that the activity mixes with most."""
_ALONE = 3
"""The units that are also tried one by one: in a loop, the activity is on both sides of several."""


def company(evidence: Evidence, activity: str, total: float) -> list[tuple[float, Match]]:
    """For an activity with so many extra events, the matches after their misfits, least first."""
    table, found = routing(evidence.net), list[tuple[float, Match]]()
    by_thread = defaultdict[Thread, dict[Pair, "Sightings"]](dict)
    for pair, own in evidence.during(activity).items():
        by_thread[table.thread_of(pair[0])][pair] = own
    for thread, passages in by_thread.items():
        mixes = _mixes(table, thread, by_thread, total)
        for group in _groups(table, mixes, total):
            found += _forks(
                table, group, passages, sum([mixes[u][1] for u in group]), total, activity
            )
    return sorted(found, key=lambda own: own[0])


def _mixes(
    table: Routing,
    thread: Thread,
    by_thread: Mapping[Thread, Mapping[Pair, Sightings]],
    total: float,
) -> dict[Nodes, tuple[float, float]]:
    """For each unit, how often the activity is on both sides of it or within it, and within it."""
    seen = [(pair, own.seen) for pairs in by_thread.values() for pair, own in pairs.items()]
    after, before = defaultdict[str, float](float), defaultdict[str, float](float)
    inner = defaultdict[str, dict[Thread, float]](dict)
    for (entry, x), count in seen:
        giver, own = table.entries[entry][0], table.thread_of(entry)
        if own == thread:
            after[giver] += count
            before[table.takers[x][0]] += count
        elif count:
            inner[giver][own] = inner[giver].get(own, 0) + count
    mixes = {}
    for unit in dict.fromkeys(_unit(table, thread, x) for x in table.exits_in(thread)):
        branches = defaultdict[Thread, float](float)
        for own, count in (item for t in unit for item in inner[t].items()):
            branches[own] += count
        within = min(max(branches.values(), default=0), total)
        sides = (sum([side[t] for t in unit]) for side in (after, before))
        mixes[unit] = min(sides) + within, within
    return mixes


def _unit(table: Routing, thread: Thread, x: int) -> Nodes:
    """The transitions that a token passes from an exit until it is back in its thread, or none."""
    found = list(table.takers[x])
    for t in found:
        if t in (table.net.start, table.net.end):
            return ()
        entries = [i for i in table.entries_of(t) if table.thread_of(i) != thread]
        exits = [y for y in table.exits_of(t) if not thread >> y & 1]
        near = [u for i in entries for y in table.exits_after(i) for u in table.takers[y]]
        near += [table.entries[i][0] for y in exits for i in table.entries_before(y)]
        near += [u for y in exits for u in table.takers[y]]
        found += [u for u in dict.fromkeys(near) if u not in found]
    return nodes(found)


def _groups(
    table: Routing, mixes: Mapping[Nodes, tuple[float, float]], total: float
) -> Iterable[frozenset[Nodes]]:
    """The units that mix most, and the same with those that lie between them."""
    ranked = [unit for unit, (mix, _) in mixes.items() if mix > NOISE / 4 * total]
    ranked.sort(key=lambda unit: -mixes[unit][0])
    unit_of = {t: unit for unit in mixes for t in unit}

    def later(t: str) -> list[str]:
        return [u for u in table.later(t) if u in unit_of]

    def earlier(t: str) -> list[str]:
        return [u for u in table.earlier(t) if u in unit_of]

    groups = [frozenset([u]) for u in ranked[:_ALONE] if mixes[u][0] > mixes[ranked[0]][0] / 2]
    for size in [n for n in _SIZES if n < len(ranked)] + [len(ranked)] * bool(ranked):
        members = [t for unit in ranked[:size] for t in unit]
        between = reach(members, later).keys() & reach(members, earlier).keys()
        groups += [frozenset(ranked[:size]), frozenset([unit_of[t] for t in between])]
    return dict.fromkeys(groups)


def _forks(
    table: Routing,
    group: Iterable[Nodes],
    passages: Mapping[Pair, Sightings],
    within: float,
    total: float,
    activity: str,
) -> Iterator[tuple[float, Match]]:
    """The group as it is and, if it is a loop, one round of it."""
    members = nodes([t for unit in group for t in unit])
    back = set(table.ways_back(members))
    visits = rounds = again = 0.0
    skips, caught = [], within
    for (entry, x), own in passages.items():
        leaves, enters = table.entries[entry][0] in members, table.takers[x][0] in members
        if not leaves and not enters:
            if own.seen <= NOISE * total:
                continue
            skips.append((entry, x))
        visits += 0 if leaves else own.seen + own.never * enters
        rounds += (own.seen + own.never) * ((entry, x) in back)
        caught, again = caught + own.seen + own.often, again + own.often
    if caught < total / 2:
        return
    caught, named = min(caught, total), table.named(skips)
    for each_round in (False, True) if rounds else (False,):
        times, twice = visits + rounds * each_round, again > NOISE * total
        shapes = [(caught - 2 * again * twice < (1 - NOISE) * times, twice)]
        if twice and each_round:  # Two events between the same two may lie in two rounds.
            shapes.append((caught < (1 - NOISE) * times, False))
        for optional, repeats in shapes:
            repeats = repeats or caught > (1 + 2 * NOISE) * times
            misfit = 4 * (total - caught) + min(abs(times - caught), 3 * caught)
            misfit += total / 50 * len(members) + total / 4 * (bool(skips) + repeats)
            shape = {"rounds": each_round, "optional": optional, "repeats": repeats}
            yield misfit, Match(transitions=members, label=activity, skips=named, **shape)
