"""What ten times the cases, or the variants, cost: python tests/benchmarks/scaling.py [SPEC]"""

import sys
from random import Random

from processes import SHARED

import miner


def main(spec="fast"):
    miner.discover([["a"]], spec="paper")  # loads the kernels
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
            seconds = miner.discover(log, spec=spec, jobs=1).seconds["search"]
            first = first or seconds
            print(f"{name}, {title}: {seconds:.2f} s, {seconds / first:.2f} x", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
