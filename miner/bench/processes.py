"""Random nets that look like business processes, and logs of them.

A process is a sequence of parts. Each is an activity, or again made of parts: in sequence, as
alternatives, side by side, optional, repeated, or in one of the shapes that no process tree has.
"""

from collections.abc import Callable
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

from rulekit import Log, Net
from rulekit.nets.net import Wiring
from rulekit.testing.playout import play
from rulekit.testing.shapes import activity_name


class _Shape(NamedTuple):
    odds: int
    parts: str
    """Each lies between two places. A letter is a place; < and > are the shape's entry and exit."""
    silent: str = ""
    """Transitions, as inputs:outputs."""


# No shape puts a token back into its entry or takes one from its exit, so they nest soundly.

_SHAPES = {
    "sequence": _Shape(30, "<a a>"),
    "choice": _Shape(14, "<> <>"),
    "choice of three": _Shape(5, "<> <> <>"),
    "concurrency": _Shape(12, "ab cd", "<:ac bd:>"),
    "concurrency of three": _Shape(4, "ab cd ef", "<:ace bdf:>"),
    "skip": _Shape(6, "<>", "<:>"),
    "repetition": _Shape(3, "ab", "<:a b:a b:>"),
    "rework": _Shape(7, "ab ba", "<:a b:>"),
    "crossed choice": _Shape(4, "<a a> <b b> ab"),
    "crossed concurrency": _Shape(4, "ab cd ef gh", "<:ac b:ei di:g fh:>"),
    "early exit": _Shape(4, "<a ab b> a>", "b:>"),
    "loop with two exits": _Shape(3, "ab ba a> b>", "<:a"),
}
_PLAIN = 0.85
"""The share of lone activities that are neither optional nor repeated."""
_STAGE = 5
"""Activities in a stage of the outermost sequence, on average."""
_SKEW = 4.0
"""A choice is up to this many times as likely as its rival."""
_BACK = 0.4
"""What going back weighs beside going on, so that most cases pass a loop once or twice."""


class Process(NamedTuple):
    net: Net
    weights: dict[str, float]
    """A transition fires with its share of the weights in its cluster."""


def random_process(activities: int, random: Random) -> Process:
    """A sound free-choice net with one transition for each activity, and its habits."""
    builder = _Builder(random)
    stages = builder.shares(activities, min(activities, 2 + activities // _STAGE))
    places = ["first", *(builder.place() for _ in stages[1:]), "last"]
    for (entry, exit), size in zip(pairwise(places), stages, strict=True):
        builder.part(entry, exit, size)
    frame = {"start": (None, ["source"], ["first"]), "end": (None, ["last"], ["sink"])}
    net = without_needless_silence(Net(frame | builder.wiring))
    return Process(net, {t: builder.weights.get(t, 1.0) for t in net.transitions})


def generate(
    activities: int,
    noise: float,
    seed: int,
    cases: int = 1_000,
    process: Callable[[int, Random], Process] = random_process,
) -> tuple[Net, Log]:
    """A random net and its log, in which the share `noise` of the cases has one fault.

    Each size, noise and seed has a net of its own, so that the logs are independent samples.
    """
    random = Random(f"{activities} {float(noise)} {seed}")
    net, weights = process(activities, random)
    return net, play(net, cases, random.getrandbits(32), noise, weights)


class _Builder:
    def __init__(self, random: Random) -> None:
        self._random, self._places, self._activities = random, count(1), count()
        self.wiring: dict[str, Wiring] = {}
        self.weights: dict[str, float] = {}

    def place(self) -> str:
        return f"p{next(self._places)}"

    def shares(self, total: int, parts: int) -> list[int]:
        """A random way to write the total as a sum of that many positive numbers."""
        cuts = sorted(self._random.sample(range(1, total), parts - 1))
        return [high - low for low, high in pairwise([0, *cuts, total])]

    def part(
        self, entry: str, exit: str, size: int, weight: float = 1.0, wrapped: bool = False
    ) -> None:
        """Join two places by `size` activities. What is `wrapped` in a skip gets no second."""
        if size == 1 and (wrapped or self._random.random() < _PLAIN):
            self._add(activity_name(next(self._activities)), [entry], [exit], weight)
            return
        shapes = [s for s in _SHAPES.values() if wrapped < len(s.parts.split()) <= size]
        [shape] = self._random.choices(shapes, [s.odds for s in shapes])
        letters = sorted(filter(str.isalpha, set(shape.parts + shape.silent)))
        place = {"<": entry, ">": exit} | {letter: self.place() for letter in letters}

        def weighed(tail: str, head: str) -> float:
            return weight if "<" in tail else _BACK if (tail, head) == ("b", "a") else 1.0

        parts = shape.parts.split()
        for ends, share in zip(parts, self.shares(size, len(parts)), strict=True):
            tail, head = ends[0], ends[1]
            self.part(place[tail], place[head], share, weighed(tail, head), len(parts) == 1)
        for step in shape.silent.split():
            tail, head = step.split(":")
            self._add(None, [place[p] for p in tail], [place[p] for p in head], weighed(tail, head))

    def _add(self, label: str | None, inputs: list[str], outputs: list[str], weight: float) -> None:
        name = f"t{len(self.wiring) + 1}"
        self.wiring[name] = label, tuple(inputs), tuple(outputs)
        self.weights[name] = weight * self._random.uniform(1, _SKEW)


def without_needless_silence(net: Net) -> Net:
    """The same language, with the silent steps that decide nothing left to their neighbours."""
    for t in net.labelled(None):
        pre, post = net.preset(t), net.postset(t)
        if t in (net.start, net.end) or net.postset(pre[0]) != (t,):
            continue
        if len(pre) == 1:
            for earlier in net.preset(pre[0]):
                net = net.rewire(earlier, outputs={*net.postset(earlier), *post} - {*pre})
        elif len(post) == 1 and net.preset(post[0]) == (t,):
            for later in net.postset(post[0]):
                net = net.rewire(later, inputs={*net.preset(later), *pre} - {*post})
        else:
            continue
        net = net.remove(t)
    return net
