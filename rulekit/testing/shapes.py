"""Growing random nets without the rules that they are to test.

A net grows by whole blocks, which are sound as they stand, and by blind guesses, which stay only if
the state space shows no fault. The guesses make the shapes that no process tree has.
"""

from collections.abc import Callable, Sequence
from random import Random
from string import ascii_lowercase
from typing import Protocol, TypeVar

from rulekit.errors import InputError, LimitError
from rulekit.nets import Net, check_free_choice, check_sound_by_rank, check_sound_by_states
from rulekit.nets.net import Nodes

_T = TypeVar("_T")
_MARKINGS = 2_000
_GUESSES = 4


class Pick(Protocol):
    """A source of choices: a seeded generator, or Hypothesis. The first option is the simplest."""

    def __call__(self, options: Sequence[_T], /) -> _T: ...


def is_sound_free_choice(net: Net) -> bool:
    """The verdict of the state space, or of the rank theorem where that is too large."""
    if check_free_choice(net):
        return False
    try:
        return check_sound_by_states(net, _MARKINGS) is None
    except LimitError:
        return check_sound_by_rank(net) is None


def inner_transitions(net: Net) -> list[str]:
    return [t for t in net.transitions if t not in (net.start, net.end)]


def inner_places(net: Net) -> list[str]:
    return [p for p in net.places if p not in (net.source, net.sink)]


def activity_name(number: int) -> str:
    """a to z, then a1 to z1, and so on."""
    lap, letter = divmod(number, len(ascii_lowercase))
    return f"{ascii_lowercase[letter]}{lap or ''}"


# Each block takes the place of a transition. A letter is a place; < and > are the transition's own
# inputs and outputs.
_SEQUENCE = "<:a a:>"
_CHOICE = "<:> <:>"
_PARALLEL = "<:ab a:c b:d cd:>"
_LOOP = "<:a a:b b:a b:>"
_LOOP_IN_PARALLEL = "<:ab a:c c:a c:d bd:>"
_CROSSED_PARALLEL = "<:ab a:cd b:e c:f de:g fg:>"
_CROSSED_CHOICE = "<:a <:b a:b a:> b:>"
_SHARED_JOIN = "<:ab <:ac c:b ab:> ab:>"
_LOOP_OVER_JOIN = "<:ab a:c bc:ab bc:>"
_BLOCKS = (
    *[_SEQUENCE, _SEQUENCE, _CHOICE, _PARALLEL, _PARALLEL, _LOOP, _LOOP_IN_PARALLEL],
    *[_CROSSED_PARALLEL, _CROSSED_CHOICE, _SHARED_JOIN, _LOOP_OVER_JOIN],
)


def with_block(net: Net, t: str, block: str) -> Net:
    """The net with a block of silent transitions in place of the given one."""
    places: dict[str, Nodes] = {"<": net.preset(t), ">": net.postset(t)}
    first = max(int(p[1:]) for p in inner_places(net)) + 1
    for number, letter in enumerate(sorted(filter(str.isalpha, set(block))), first):
        places[letter] = (f"p{number}",)
    net = net.remove(t)
    for step in block.split():
        inputs, outputs = ([p for x in side for p in places[x]] for side in step.split(":"))
        net = net.add_transition(inputs, outputs)
    return net


def _clusters(net: Net) -> list[Nodes]:
    return list(dict.fromkeys(map(net.preset, (*inner_transitions(net), net.end))))


def _targets(net: Net) -> list[Nodes]:
    fed = map(net.postset, (net.start, *inner_transitions(net)))
    return list(dict.fromkeys([*fed, *_clusters(net)]))


def _jump(net: Net, pick: Pick) -> Net:
    return net.add_transition(pick(_clusters(net)), pick(_targets(net)))


def _scatter(net: Net, pick: Pick) -> Net:
    places = inner_places(net)
    return net.add_transition(pick(_clusters(net)), [pick(places), pick(places)])


def _self_loop(net: Net, pick: Pick) -> Net:
    places = pick(_clusters(net))
    return net.add_transition(places, places)


def _redirect(net: Net, pick: Pick) -> Net:
    return net.rewire(pick([net.start, *inner_transitions(net)]), outputs=pick(_targets(net)))


def _synchronise(net: Net, pick: Pick) -> Net:
    producers = pick([net.preset, net.postset])(pick(inner_places(net)))
    return net.add_place(producers, net.postset(pick(_clusters(net))[0]))


def _fuse(net: Net, pick: Pick) -> Net:
    t = pick(inner_transitions(net))
    place, after = net.preset(t)[0], net.remove(t)
    for producer in set(net.preset(place)) - {t}:
        after = after.rewire(producer, outputs={*net.postset(producer), *net.postset(t)} - {place})
    return after


def _flip_arc(net: Net, pick: Pick) -> Net:
    t, p = pick(net.transitions), pick(inner_places(net))
    arc = pick([(t, p), (p, t)])
    return net.remove_arcs([arc]) if arc in net.arcs else net.add_arcs([arc])


_Edit = Callable[[Net, Pick], Net]
_GROWTH: tuple[_Edit, ...] = (_jump, _jump, _scatter, _redirect, _synchronise, _fuse, _self_loop)
_DAMAGE: tuple[_Edit, ...] = (_jump, _scatter, _redirect, _synchronise, _flip_arc)


def with_guess(net: Net, pick: Pick) -> Net:
    """The net after one blind edit that leaves it sound, if a few tries find one."""
    edit = pick(_GROWTH)
    for _ in range(_GUESSES):
        guess = edit(net, pick)
        if is_sound_free_choice(guess) and inner_transitions(guess):
            return guess
    return net


def grow(pick: Pick, activities: int) -> Net:
    """A sound free-choice net with that many activities, and up to half as many silent steps."""
    if activities < 0:
        raise InputError(f"A net needs 0 or more activities, not {activities}.")
    size = activities + pick(range(activities // 2 + 2))
    if size == 0:
        return Net.initial()
    net = Net.initial().rewire("end", inputs=["p2"]).add_transition(["p1"], ["p2"])
    while (room := size - len(inner_transitions(net))) > 0:
        t = pick(inner_transitions(net))
        net = with_block(net, t, pick([b for b in _BLOCKS if b.count(":") <= room + 1]))
        for _ in range(pick(range(4))):
            if len(inner_transitions(guess := with_guess(net, pick))) <= size:
                net = guess
    unlabelled = inner_transitions(net)
    for number in range(activities):
        unlabelled.remove(t := pick(unlabelled))
        net = net.relabel(t, activity_name(number))
    return net


def damage(net: Net, pick: Pick) -> Net:
    """The net after one blind edit, which may or may not break it."""
    return pick(_DAMAGE)(net, pick)


def random_net(seed: int, activities: int = 8) -> Net:
    """A sound free-choice net with one transition for each of the activities a, b, c and so on."""
    return grow(Random(seed).choice, activities)
