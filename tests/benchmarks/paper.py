"""The speed of the paper's method and of the whole command: python tests/benchmarks/paper.py"""

import tempfile
from pathlib import Path
from statistics import median

from processes import SHARED, discover, timed

PATIENCE = 45
"""Seconds after which the search with pm4py's scorer is stopped. Its ratio is then a floor."""

IMF = """
import sys, pm4py
log = pm4py.read_xes(sys.argv[1], variant=sys.argv[2])
pm4py.discover_petri_net_inductive(log, noise_threshold=0.2)
"""


def main():
    help_times = [timed("-m", "miner", "--help")[1] for _ in range(5)]
    print(f"--help: {median(help_times):.2f} s")
    traffic = SHARED / "files" / "traffic.xes.gz"
    ours = {spec: discover(traffic, "--spec", spec) for spec in ("paper", "default")}
    for spec, found in ours.items():
        print(f"{traffic.name}, {spec}: {found['wall']:.1f} s, {found['megabytes']:.0f} MB")
    for parser in ("iterparse", "r4pm"):
        _, seconds, megabytes = timed("-c", IMF, traffic, parser)
        ratios = ", ".join(f"{seconds / f['wall']:.1f} x {spec}" for spec, f in ours.items())
        print(f"  pm4py ({parser}) and IMf: {seconds:.1f} s, {megabytes:.0f} MB; {ratios}")
    with tempfile.TemporaryDirectory() as scratch:
        slow = Path(scratch, "slow.toml")
        slow.write_text('version = 1\nscorer = "pm4py"\n')
        for log in sorted((SHARED / "logs").glob("paper_*.json")):
            runs = [discover(log, "--spec", "paper", "--jobs", 1) for _ in range(5)]
            quick = median(run["seconds"]["search"] for run in runs)
            theirs = discover(log, "--spec", slow, "--jobs", 1, "--time-limit", PATIENCE)
            seconds = theirs["seconds"]["search"]
            print(
                f"{log.stem}: {quick:.3f} s, F1 {runs[0]['f1']:.4f}; with pm4py's scorer "
                f"{seconds:.1f} s ({theirs['stop_reason']}); {seconds / quick:.0f} x",
                flush=True,
            )


if __name__ == "__main__":
    main()
