"""Nets with a very wide split or a very long loop, which random growth hardly ever makes."""

from random import Random
from string import ascii_lowercase

from rulekit.nets import Net
from rulekit.testing.shapes import activity_name, grow, inner_transitions, with_block, with_guess

WIDE, LONG = 6, 8
"""The branches of a wide split or choice, and the activities of a long loop, at least."""

# Each further parallel branch doubles the markings, so the widest are the rarest.
_WIDTHS = (WIDE, WIDE + 1, WIDE, WIDE - 1, WIDE + 2)
_LENGTHS = (LONG, LONG + 1, LONG, LONG + 4, LONG + 2)
_HOST = 3  # the most activities of the net around the block


def extreme_net(number: int, random: Random) -> Net:
    """By turns a net with a wide split, a long loop and a wide choice."""
    lap, kind = divmod(number, 3)
    width, length = _WIDTHS[lap % len(_WIDTHS)], _LENGTHS[lap % len(_LENGTHS)]
    block = (_split(width), _loop(length, random), _choice(width, random))[kind]
    host = grow(random.choice, random.randint(1, _HOST))
    net = with_block(host, random.choice(inner_transitions(host)), block)
    inner = inner_transitions(net)
    # A block's first and last transitions lead into it and out of it.
    rims = (inner[-len(block.split())], inner[-1]) if lap % 2 else ()
    for number, t in enumerate(inner):
        net = net.relabel(t, None if t in rims else activity_name(number))
    return with_guess(net, random.choice) if lap > 1 else net


def _split(width: int) -> str:
    starts, ends = ascii_lowercase[:width], ascii_lowercase[width : 2 * width]
    return " ".join([f"<:{starts}", *map(":".join, zip(starts, ends, strict=True)), f"{ends}:>"])


def _choice(width: int, random: Random) -> str:
    options = [random.choice(["a:b", f"a:{p} {p}:b"]) for p in ascii_lowercase[2 : 2 + width]]
    return " ".join(["<:a", *random.choice([options, ["a:b"] * width]), "b:>"])


def _loop(length: int, random: Random) -> str:
    ring = ascii_lowercase[:length]
    steps = map(":".join, zip(ring, f"{ring[1:]}a", strict=True))
    return " ".join(["<:a", *steps, f"{random.choice([ring[-1], random.choice(ring)])}:>"])
