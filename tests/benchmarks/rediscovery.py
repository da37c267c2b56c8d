"""How often `--min-fitness 1` finds a net as precise as the one that made the log.

Usage: python tests/benchmarks/rediscovery.py [NETS] [SPEC]
"""

import sys

import miner
from rulekit.conformance import score
from rulekit.testing import play, random_net


def main(nets=30, spec="default"):
    found = 0
    for seed in range(int(nets)):
        net = random_net(seed, activities=10)
        log = play(net, 2000, seed)
        source, result = score(net, log), miner.discover(log, spec=spec, min_fitness=1)
        reached = result.score.precision >= source.precision - 1e-9
        found += reached
        print(
            f"seed {seed}: {len(log.variants)} variants, precision {result.score.precision:.4f} "
            f"against {source.precision:.4f}, {result.seconds['search']:.1f} s",
            "" if reached else "MISSED",
            flush=True,
        )
    print(f"{found} of {nets}")


if __name__ == "__main__":
    main(*sys.argv[1:])
