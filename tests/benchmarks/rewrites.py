"""How right, how decisive and how fast the verdicts on rewrites are, and what a rewrite costs.

Usage: python -m tests.benchmarks.rewrites [examples | sample | near | search | small]...

`sample` is a seeded 2,000 of the rewrites that `small` tries.
"""

import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

import miner
from rulekit import Match, Rule, rewrite
from rulekit.testing import verify
from tests.rulekit.proofs.examples import RIGHT, WRONG, built
from tests.rulekit.proofs.small import as_rule, near_misses, small_rewrites, sweep

LOGS = Path(__file__).parents[3] / "shared" / "logs"


def examples():
    """The verdict and the CPU time for each rewrite that is known to be right or wrong."""
    for group, wanted in ((RIGHT, "proved"), (WRONG, "refuted")):
        seconds, hits = {}, 0
        for name in group:
            began = time.process_time()
            hits += verify(built(name)).verdict == wanted
            seconds[name] = time.process_time() - began
        slowest = max(seconds, key=seconds.get)
        print(
            f"{hits} of {len(group)} {wanted}; the slowest is {slowest}, {seconds[slowest]:.1f} s"
        )


def judge(pairs):
    """The verdicts on rewrites. Each proof is held against all nets of up to 11 nodes."""
    verdicts, applications, conflicts = Counter(), 0, 0
    for sides in pairs:
        rule = as_rule(sides)
        verdict = verify(rule, examples=20)
        verdicts[verdict.verdict] += 1
        if verdict.verdict == "tested":
            print("tested:", " => ".join(sides), f"({verdict.reason or verdict.stopped})")
        if rule.proven:
            count, unsound = sweep(rule, 11)
            applications += count
            if unsound or verdict.counterexample:
                conflicts += 1
                print("PROVED AND REFUTED:", " => ".join(sides))
    decided = 1 - verdicts["tested"] / verdicts.total()
    print(f"{verdicts.total():,} rewrites: {dict(verdicts)}, {decided:.2%} decided")
    print(f"{conflicts} proofs refuted in {applications:,} applications")


class After(Rule):
    name = "after"
    proven = True

    def matches(self, net, scope):
        for t in (*scope.within([net.start]), *scope.transitions(net)):
            if scope.covers(net.postset(t)):
                yield Match(t=t, label=scope.activity)

    def apply(self, net, match):
        place = net.new_place()
        after = net.add_transition([place], net.postset(match.t), match.label)
        return after.rewire(match.t, outputs=[place])


def search():
    """The same search with one rule that inserts, as a rewrite and as code that is trusted."""
    rules = {"rewrite": rewrite("after", "t: I -> O", "t: I -> p; x[new]: p -> O"), "code": After()}
    for name in ("helpdesk", "traffic", "bpic2020_domestic"):
        log = miner.read_log(LOGS / f"{name}.json")
        seconds, nets = {kind: [] for kind in rules}, set()
        for _ in range(4):
            for kind, rule in rules.items():
                chosen = [rule, "skip", "strict-loop", "optional-loop"]
                began = time.process_time()
                nets.add(miner.discover(log, spec="paper", rules=chosen, jobs=1).net)
                seconds[kind].append(time.process_time() - began)
        mine, theirs = map(min, seconds.values())
        same = "the same net" if len(nets) == 1 else "DIFFERENT NETS"
        print(f"{name}: {mine:.2f} s against {theirs:.2f} s, {mine / theirs:.2f} times, {same}")


if __name__ == "__main__":
    parts = {
        "examples": examples,
        "sample": lambda: judge(Random(0).sample(small_rewrites(), 2000)),
        "near": lambda: judge(near_misses()),
        "search": search,
        "small": lambda: judge(small_rewrites()),
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
