"""A slow scorer that asks pm4py, as an oracle and a baseline."""

import time

from miner.formats.write.objects import log_to_pm4py, to_pm4py
from rulekit import Log, Net
from rulekit.conformance.scores import Score, Wanted

_STOP = "\0stop"
_MOVE = 10_000
"""What pm4py charges for a visible move that the other side lacks."""


class Pm4pyScorer:
    """Fitness and precision as pm4py's alignments give them, which can overrate precision.

    Its work is the time taken, so a search that is bounded by work does not repeat with it.
    """

    def __init__(self, log: Log) -> None:
        self._log, self.work = log_to_pm4py(log.variants), 0
        self._stopping = log_to_pm4py(((*trace, _STOP), count) for trace, count in log.variants)
        self._variants = log_to_pm4py((trace, 1) for trace, _ in log.variants)
        self._counts = [count for _, count in log.variants]

    def score(
        self, net: Net, wanted: Wanted | None = None, allowance: int | None = None
    ) -> Score | None:
        from pm4py.algo.conformance.alignments.petri_net import algorithm as alignments
        from pm4py.algo.evaluation.precision.variants import align_etconformance as precision

        begun, quiet = time.perf_counter_ns(), {"show_progress_bar": False}
        model = to_pm4py(net)
        try:
            found = alignments.apply(self._variants, *model, parameters=dict(quiet))
            aligned = list(zip(found, self._counts, strict=True))
            # The remainders are what pm4py charges for silent moves.
            cost = sum(trace["cost"] // _MOVE * n for trace, n in aligned)
            worst = sum(trace["bwc"] // _MOVE * n for trace, n in aligned)
            fit = 1 - cost / (worst or 1)
            fitting = sum(n for trace, n in aligned if trace["cost"] < _MOVE) / sum(self._counts)
            # pm4py does not tell which events it could play.
            if wanted and not wanted(Score(fit, 1.0, 1.0, fitting, 1.0)):
                return None
            plain = precision.apply(self._log, *model, parameters=dict(quiet))
            if wanted and not wanted(Score(fit, plain, 1.0, fitting, 1.0)):
                return None
            model = to_pm4py(net.relabel(net.end, _STOP))
            stopping = precision.apply(self._stopping, *model, parameters=dict(quiet))
            return Score(fit, plain, stopping, fitting, 1.0)
        finally:
            self.work += time.perf_counter_ns() - begun
