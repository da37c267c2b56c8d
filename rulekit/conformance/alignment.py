"""Optimal alignments, as moves."""

from collections.abc import Sequence

import numpy as np

from rulekit.conformance.description import ALLOWANCE, Runs, describe, runs
from rulekit.conformance.flow import Flow
from rulekit.conformance.kernels.tokens import MOVE
from rulekit.conformance.move import Move
from rulekit.conformance.prices import Prices
from rulekit.errors import InputError
from rulekit.logs import Log
from rulekit.nets import Net, check_workflow


def flow_of(net: Net, log: Log) -> Flow:
    """How the log's cases pass through a safe workflow net."""
    _check(net, log)
    return align_log(net, log)


def bits_of(net: Net, log: Log, prices: Prices) -> float:
    _check(net, log)
    return describe(net.framed(), log, prices).bits


def _check(net: Net, log: Log) -> None:
    if fault := check_workflow(net):
        raise InputError(f"Only a workflow net has a flow, but {fault}.")
    if not log.cases:
        raise InputError("A log without cases has no flow.")


def moves(net: Net, trace: Sequence[str]) -> tuple[Move, ...]:
    return align_log(net, Log([trace])).alignment(0)


def align_log(net: Net, log: Log, allowance: int = ALLOWANCE) -> Flow:
    """An optimal alignment for each variant. Raises `LimitError` past the allowance of work."""
    return as_flow(net, log, runs(net, log, allowance))


def as_flow(net: Net, log: Log, found: Runs) -> Flow:
    labelled = [(net.label(t), t) for t in found.transitions]
    table = [Move("silent" if a is None else "model", a, t) for a, t in labelled]
    table += [Move("sync", a, t) for a, t in labelled]
    table += [Move("log", a, None) for a in found.labels]
    each = np.split(found.steps[:, MOVE].copy(), found.ends[:-1])
    # The kernels have the variants by trace, and the log has them by count.
    by_trace = sorted(range(len(each)), key=log.variants.__getitem__)
    return Flow(net, log, table, [each[i] for i in np.argsort(by_trace).tolist()])
