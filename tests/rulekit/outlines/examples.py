"""Random outlines, not in normal form, and their language by definition."""

from random import Random

from rulekit.nets.routing import bits
from rulekit.outlines.edits import connects
from rulekit.outlines.outline import END, Flow, Fork

NAMES = "abcdefghijklmnopqrstuvwxyz"


def random_outline(seed, activities=6):
    return _flow(Random(seed), list(range(activities)))


def _cut(random, members, least):
    count = random.randint(least, min(len(members), 4))
    return [members[i::count] for i in range(count)]


def _flow(random, members):
    parts = [own[0] if len(own) == 1 else _fork(random, own) for own in _cut(random, members, 1)]
    slots = range(len(parts) + 1)
    while True:
        rows = [sum(1 << j for j in slots if random.random() < 0.35) for _ in slots]
        if connects(rows):
            return Flow(tuple(parts), tuple(rows))


def _fork(random, members):
    branches, before = [_flow(random, own) for own in _cut(random, members, 2)], []
    for j in range(len(branches)):
        earlier = 0
        for i in range(j):
            earlier |= (before[i] | 1 << i) * (random.random() < 0.3)
        before.append(earlier)
    return Fork(tuple(branches), tuple(before))


def language(part, longest):
    """The traces of a flow, a fork or an activity, up to that length."""
    if isinstance(part, int):
        return {(NAMES[part],)}
    if isinstance(part, Fork):
        choices = [()]
        for branch in part.branches:
            own = language(branch, longest)
            choices = [(*c, t) for c in choices for t in own if len(sum(c, t)) <= longest]
        return {trace for choice in choices for trace in _interleavings(choice, part.before)}
    inner, queue = [None, *(language(p, longest) for p in part.parts)], [(0, ())]
    seen = set(queue)
    for slot, trace in queue:
        onward = {(j, trace + t) for j in bits(part.rows[slot] & ~END) for t in inner[j]}
        new = {state for state in onward if len(state[1]) <= longest} - seen
        seen |= new
        queue += new
    return {trace for slot, trace in seen if part.rows[slot] & END}


def _interleavings(rests, before):
    if not any(rests):
        yield ()
    for i, rest in enumerate(rests):
        if rest and not any(rests[j] for j in bits(before[i])):
            others = (*rests[:i], rest[1:], *rests[i + 1 :])
            yield from ((rest[0], *trace) for trace in _interleavings(others, before))
