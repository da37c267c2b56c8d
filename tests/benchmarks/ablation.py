"""What each rule of `default` earns, and what the other shipped rules would.

Usage: python tests/benchmarks/ablation.py [-RULE | +RULE[,RULE]...]...
Each variant of the spec rewrites the same sketches for one round, on one core.
"""

import csv
import sys
from functools import cache
from multiprocessing import Pool
from statistics import fmean

from processes import SHARED

import miner
from miner.bench.agreement import agreement
from rulekit import Role
from rulekit.conformance import bits
from strategies import Rewriting

NOT_REAL = ("running_example", "bpic2015_1", "a12", "a22", "a22_noise10", "a42")
OTHERS = (
    "+relink,imitate,redirect,unlink",
    "+weave,enclose,delete",
    "+abstraction,dual-abstraction,dependent-transition,extended-place,skip,strict-loop,optional-loop",
)
read = cache(miner.read_log)


class Given:
    def __init__(self, net):
        self.net = net

    def search(self, engine, state):
        return engine.begin(self.net, "sketch")


def sketch(path):
    return miner.discover(read(path), spec="fast", jobs=1).derivation.start


def rewrite(task):
    path, net, change = task
    names = {"add_rules" if change[0] == "+" else "remove_rules": change[1:].split(",")}
    search = Rewriting(Given(net), patience=1, work=1.2)
    found = miner.discover(read(path), search=search, jobs=1, **(names if change[1:] else {}))
    source = path.with_suffix(".pnml")
    fit = agreement(miner.read_net(source), found.net) if source.exists() else found.score.fitting
    return 100 * (1 - found.bits / bits(net, read(path))), fit


def main(changes):
    own = [r for r in miner.load_spec().rules if r.role in (Role.EDIT, Role.INSERT)]
    changes = changes or ["=", *(f"-{r.name}" for r in own), "-fall-through", *OTHERS]
    tangled = sorted((SHARED / "tangled").glob("*.json"))
    real = [p for p in sorted((SHARED / "logs").glob("*.json")) if p.stem not in NOT_REAL]
    table = csv.writer(sys.stdout, delimiter="|")
    table.writerow(["rules", "tangled: % of bits saved", "agreement", "real: % saved", "fitting"])
    with Pool() as pool:
        nets = pool.map(sketch, tangled + real, 1)
        for change in changes:
            tasks = [(path, net, change) for path, net in zip(tangled + real, nets, strict=True)]
            rows = pool.map(rewrite, tasks, 1)
            halves = rows[: len(tangled)], rows[len(tangled) :]
            means = (fmean(column) for half in halves for column in zip(*half, strict=True))
            table.writerow([change, *(f"{mean:.3f}" for mean in means)])
            sys.stdout.flush()


if __name__ == "__main__":
    main(sys.argv[1:])
