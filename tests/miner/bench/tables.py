"""Made-up results, for what is worked out from them."""

from miner.bench.comparisons import Comparisons
from miner.bench.standings import Standings


def runs(scores, seeds=1):
    """Rows from each miner's F1 on each log. None is an unsound net, and ... is no run."""
    return [
        {"log": f"log{i}", "miner": miner, "parameters": "", "seed": seed, "status": "ok"}
        | ({} if f1 is None else {"f1": float(f1), "fitness": 1.0, "seconds": 1.0 + i})
        for miner, values in scores.items()
        for i, f1 in enumerate(values)
        if f1 is not ...
        for seed in range(seeds)
    ]


def compared(scores, seeds=1, baseline=None):
    return Comparisons(Standings(runs(scores, seeds), 0), ["f1"], baseline)
