"""Random nets in which choices and splits overlap, so that no nesting expresses them."""

from itertools import islice
from random import Random

from miner.bench.processes import Process, random_process, without_needless_silence
from rulekit import Match, Net, Scope, abstraction, dependent_transition, extended_place
from rulekit.nets.structure import reach
from rulekit.testing.shapes import activity_name
from rulekit.work import Effort

_NESTED = 0.5
"""The share of the activities that lie in the nested net with which a tangle begins."""
_PER_JUMP = 6
"""There is one jump, and a further one for so many activities."""
_BRANCHES = 0.4
"""The share of the other activities that get a parallel branch of their own."""
_SILENT = 0.3
"""The share of the jumps that are no activity."""
_BACK = 0.4
"""What a jump back weighs beside going on, so that cases end."""
_MATCHES, _STEPS = 300, 300_000
"""A match is drawn from a rule's first so many, found within so many steps."""


def tangled_process(activities: int, random: Random) -> Process:
    """A nested net with further branches between any two points, and jumps into their middle."""
    net, weights = random_process(max(1, round(_NESTED * activities)), random)
    jumps = 1 + activities // _PER_JUMP
    while (held := len(net.activities)) < activities:
        label, late = activity_name(held), activities - held <= 2 * jumps
        if late and (jump := _jump(net, None if random.random() < _SILENT else label, random)):
            back = any(p in reach(jump.outputs, net.postset) for p in jump.inputs)
            weights[net.new_transition()] = (_BACK if back else 1) * random.uniform(1, 3)
            net, jumps = dependent_transition.apply(net, jump), jumps - 1
            continue
        rule = extended_place if late or random.random() < _BRANCHES else abstraction
        if found := list(islice(rule.applications(net, _anywhere(net, label, random)), _MATCHES)):
            _, net = random.choice(found)
        else:  # The solver has run out of steps.
            _, net = next(abstraction.applications(net, _anywhere(net, label, random)))
    net = without_needless_silence(net)
    return Process(net, {t: weights.get(t, 2.0) for t in net.transitions})


def _jump(net: Net, label: str | None, random: Random) -> Match | None:
    """An option that puts tokens into several places, which nothing else fills together."""
    known = {side for _, *sides in net.wiring.values() for side in sides}
    found = islice(dependent_transition.matches(net, _anywhere(net, label, random)), _MATCHES)
    new = [m for m in found if len(m.outputs) > 1 and m.outputs not in known]
    return random.choice(new) if new else None


def _anywhere(net: Net, label: str | None, random: Random) -> Scope:
    return Scope(label, tuple(random.sample(net.nodes, len(net.nodes))), effort=Effort(_STEPS))
