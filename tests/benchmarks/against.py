"""The times of this checkout as shares of another's, taken in turns.

Usage: python tests/benchmarks/against.py OTHER_CHECKOUT [cold] [warm] [scoring] [real]
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from mining import LARGEST
from processes import SHARED

HERE = Path(__file__).resolve().parents[2]
SYNTHETIC = ("running_example", "a12", "a22", "a22_noise10", *LARGEST)

SCORING = """
import sys, time
from itertools import islice
import miner
from rulekit import Scope
from rulekit.catalogue.registry import SHIPPED
from rulekit.conformance import bits

net, log = miner.read_net(sys.argv[1]), miner.read_log(sys.argv[2])
rules = [SHIPPED[name] for name in ("link", "unlink", "shortcut")]
nets = [n for rule in rules for _, n in islice(rule.applications(net, Scope(log=log)), 15)]
bits(net, log)
begun = time.perf_counter()
for edited in nets:
    bits(edited, log)
print((time.perf_counter() - begun) / len(nets))
"""


def python(checkout, *arguments, **environment):
    """What it prints, and the seconds that it takes."""
    command, begun = [sys.executable, *map(str, arguments)], time.perf_counter()
    done = subprocess.run(
        command, cwd=checkout, env=os.environ | environment, capture_output=True, check=True
    )
    return done.stdout, time.perf_counter() - begun


def discover(checkout, *arguments, **environment):
    return python(checkout, "-m", "miner", "discover", *arguments, **environment)[1]


def cold(other):
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as two:
        times = discover(other, NUMBA_CACHE_DIR=one), discover(HERE, NUMBA_CACHE_DIR=two)
    yield "first discover", *times


def warm(other):
    runs = [[discover(where, "--spec", "paper") for where in (other, HERE)] for _ in range(9)]
    yield "--spec paper, warm", *map(median, zip(*runs, strict=True))


def scoring(other):
    """The bits of single edits of the other's net, on the whole log."""
    for name in "helpdesk", "sepsis":
        with tempfile.TemporaryDirectory() as folder:
            net, log = Path(folder, "net.pnml"), SHARED / "logs" / f"{name}.json"
            discover(other, log, "-o", net)
            runs = [
                [float(python(where, "-c", SCORING, net, log)[0]) for where in (other, HERE)]
                for _ in range(3)
            ]
        yield f"one edited net on {name}", *map(median, zip(*runs, strict=True))


def real(other):
    with (SHARED / "peers.tsv").open() as file:
        names = {row["log"] for row in csv.DictReader(file, delimiter="\t")} - {*SYNTHETIC}
    logs = [SHARED / "logs" / f"{name}.json" for name in sorted(names)]
    runs = [[discover(other, f), discover(HERE, f), discover(HERE, f, "--spec=fast")] for f in logs]
    theirs, default, fast = map(sum, zip(*runs, strict=True))
    yield f"default on {len(logs)} logs", theirs, default
    yield "fast, against the other's default", theirs, fast


def main(other, *names):
    parts = {part.__name__: part for part in (cold, warm, scoring, real)}
    print("| | the other, s | this, s | ratio |")
    for name in names or parts:
        for title, theirs, ours in parts[name](Path(other).resolve()):
            print(f"| {title} | {theirs:.3g} | {ours:.3g} | {ours / theirs:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
