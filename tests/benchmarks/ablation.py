"""What each rule of `default` earns, and each idea of its search.

Usage: python tests/benchmarks/ablation.py [-RULE | +RULE[,RULE]... | MODULE.NAME=VALUE]...
Each variant mines the same logs with the same small budget, on one core. A MODULE is one of
strategies.search.rewriting, and NAME one of its constants.
"""

import sys
from ast import literal_eval
from functools import cache
from importlib import import_module
from multiprocessing import Pool
from statistics import fmean

from processes import SHARED

import miner
from miner.bench.agreement import agreement
from miner.bench.generation import Recipe
from miner.parallel.kernels import load_kernels
from rulekit import Role
from rulekit.conformance import bits

TANGLED = [Recipe(14 + 3 * (i % 3), 0.1 * (i % 2), 500 + i, 1000, "tangled") for i in range(12)]
REAL = ("bpic2012", "receipt")
SEARCH = {"use": "rewriting", "patience": 9, "work": 3}
IDEAS = ("growing._RUNNER_UP=0", "detours._GROUPS=(1,)", "leg._HEAT=0")


@cache
def made(case):
    if isinstance(case, str):
        return None, miner.read_log(SHARED / "logs" / f"{case}.json")
    return case.make()


def mine(case, change):
    """The bits as a share of the source's and the agreement with it, or else the bits alone."""
    (source, log), options = made(case), {}
    if change[0] in "+-":
        options["add_rules" if change[0] == "+" else "remove_rules"] = change[1:].split(",")
    elif change != "none":
        name, value = change.split("=")
        module, name = name.split(".")
        module = import_module(f"strategies.search.rewriting.{module}")
        assert hasattr(module, name)
        setattr(module, name, literal_eval(value))
    found = miner.discover(log, search=SEARCH, jobs=1, **options)
    return (found.bits / bits(source, log), agreement(source, found.net)) if source else found.bits


def main(changes):
    own = [r for r in miner.load_spec().rules if r.role in (Role.EDIT, Role.INSERT)]
    load_kernels()
    cases = [*REAL, *TANGLED]
    for case in cases:
        made(case)
    print("| change | tangled: bits, of the source's | agreement |", *(f"{n} |" for n in REAL))
    for change in changes or ["none", *(f"-{rule.name}" for rule in own), *IDEAS]:
        with Pool() as pool:
            rows = pool.starmap(mine, [(case, change) for case in cases], 1)
        means = [f"{fmean(column):.3f}" for column in zip(*rows[len(REAL) :], strict=True)]
        print(
            "", change, *means, *(f"{b:.2f}" for b in rows[: len(REAL)]), "", sep=" | ", flush=True
        )


if __name__ == "__main__":
    main(sys.argv[1:])
