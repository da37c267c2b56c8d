"""How far a mined net agrees with the net that made the log."""

from random import Random

from rulekit import Log, Net
from rulekit.conformance.exact import ExactScorer
from rulekit.conformance.scores import Score, harmonic
from rulekit.nets.states import StateSpace

_RUNS = 1_000
"""Of each net. A share then has a standard error of 0.016 at most."""
_LONGEST = 2_000
"""Firings, after which a run that is caught in nested loops is cut off."""


def agreement(source: Net, mined: Net) -> float:
    """The harmonic mean of the shares of each sound net's random runs that the other accepts."""
    random = Random(0)
    recall = _accepted(mined, _random_runs(source, random))
    return harmonic(recall, _accepted(source, _random_runs(mined, random)))


def _random_runs(net: Net, random: Random) -> Log:
    """Runs in which every enabled transition is as likely as any other."""
    space, traces = StateSpace(net), []
    for _ in range(_RUNS):
        marking, fired = space.bit[net.source], list[str]()
        while len(fired) < _LONGEST and (enabled := list(space.enabled(marking))):
            t, kept, made = random.choice(sorted(enabled))  # whatever the order in a file
            marking = kept | made
            fired.append(t)
        traces.append([a for a in map(net.label, fired) if a is not None])
    return Log(traces)


def _accepted(net: Net, log: Log) -> float:
    shares = []

    def noted(bound: Score) -> bool:
        """The first bound knows which cases fit. Declining it spares the alignments."""
        shares.append(bound.fitting)
        return False

    ExactScorer(log).score(net, noted)
    return shares[0]
