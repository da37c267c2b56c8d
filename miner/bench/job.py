"""One run: mine, then measure the net in the same way whoever made it."""

from collections.abc import Iterator
from typing import Any

import attrs

from miner.bench.contenders import Contender
from miner.bench.logs import split_cases
from miner.formats.write import render
from rulekit import Log, Net, check_free_choice, check_sound
from rulekit.conformance import score, support

Record = dict[str, Any]
"""Columns of results.csv, with the keys "pnml" and "iterations" besides."""


@attrs.frozen
class Job:
    contender: Contender
    log: Log
    seed: int
    test_share: float
    time_cap: float
    memory_cap: float
    code: str
    """The checksum of the synthminer that planned it."""

    def findings(self) -> Iterator[Record]:
        """The record in parts, so that a cap loses only what was not yet known."""
        train = test = self.log
        if self.test_share:
            train, test = split_cases(self.log, self.test_share, self.seed)
        net, columns, iterations = self.contender.mine(train, self.seed)
        yield columns | _shape(net, train) | {"iterations": list(iterations)}
        yield {"pnml": render(net, ".pnml").decode()}
        fault = check_sound(net)
        yield {"sound": fault is None}
        if fault:
            yield {"message": f"Not scored: {fault}."}
            return
        yield score(net, test).to_dict()
        if self.test_share:
            learnt = score(net, train)
            yield {"train_fitness": learnt.fitness, "train_f1": learnt.f1}
        yield {"min_support": min(support(net, train).values(), default=None)}


def _shape(net: Net, log: Log) -> Record:
    return {
        "places": len(net.places),
        "transitions": len(net.transitions),
        "silent": len(net.labelled(None)),
        "arcs": len(net.arcs),
        "activities_missing": len(set(log.activities) - set(net.activities)),
        "free_choice": check_free_choice(net) is None,
    }
