"""What ten times the cases, variants or activities cost: python tests/benchmarks/scaling.py"""

import sys
from random import Random
from statistics import fmean

from processes import SHARED

import miner
from miner.bench.generation import Recipe


def seconds(log, spec):
    return miner.discover(log, spec=spec, jobs=1).seconds["search"]


def main(spec="default"):
    for name in ("bpic2012", "bpic2014f"):
        variants = miner.read_log(SHARED / "logs" / f"{name}.json").variants
        tenth = Random(0).sample(variants, len(variants) // 10)
        logs = {
            "a tenth of the variants": dict(tenth),
            "the same, ten times the cases": {trace: 10 * count for trace, count in tenth},
            "all variants": dict(variants),
        }
        first = None
        for title, log in logs.items():
            took = seconds(log, spec)
            first = first or took
            print(f"{name}, {title}: {took:.2f} s, {took / first:.2f} x", flush=True)
    small, large = (
        fmean(seconds(Recipe(size, 0.1, seed, 1000).make()[1], spec) for seed in range(2))
        for size in (20, 200)
    )
    print(f"20 activities: {small:.2f} s; 200: {large:.2f} s, {large / small:.1f} x")


if __name__ == "__main__":
    main(*sys.argv[1:])
