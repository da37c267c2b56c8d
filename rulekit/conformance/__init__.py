"""Exact fitness, precision and support. The kernels load on first use."""

from collections.abc import Sequence

from rulekit.conformance.invention import invented
from rulekit.conformance.move import Move
from rulekit.conformance.scores import Score, Scorer, Wanted
from rulekit.logs import Log
from rulekit.nets import Net

__all__ = ["Move", "Score", "Scorer", "Wanted", "align", "invented", "score", "support"]


def score(net: Net, log: Log) -> Score:
    """The measures of a safe net on a log."""
    from rulekit.conformance.exact import ExactScorer

    found = ExactScorer(log).score(net)
    assert found is not None
    return found


def support(net: Net, log: Log) -> dict[str, float]:
    """For each activity of the log, the alignment cost that the net saves per event, up to 1."""
    from rulekit.conformance.exact import ExactScorer

    return ExactScorer(log).support(net)


def align(net: Net, trace: Sequence[str]) -> tuple[Move, ...]:
    """The moves of an optimal alignment of a trace."""
    from rulekit.conformance.alignment import moves

    return moves(net, trace)
