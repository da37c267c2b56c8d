"""From a file to a net in memory: our command against pm4py's miners and POWL 2.0.

Usage: python tests/benchmarks/peers.py PYTHON [XES_FILE]...
PYTHON is an interpreter with the packages `powl`, `pm4py`, `r4pm` and `polars`. Each time is that
of a fresh process, imports included. The peers read with r4pm, which is pm4py's fastest reader.
"""

import subprocess
import sys
import time
from pathlib import Path

from processes import SHARED

CAP = 60
FILES = ("paper_helpdesk", "sepsis", "bpic2012", "traffic")
READ = "import sys, pm4py; log = pm4py.read_xes(sys.argv[1], variant='r4pm'); "
PEERS = {
    "pm4py, reading alone": "",
    "IMf": "pm4py.discover_petri_net_inductive(log, noise_threshold=0.2)",
    "Split Miner": "pm4py.convert_to_petri_net(pm4py.discover_bpmn_split_miner(log))",
    "POWL 2.0": "import powl; "
    "powl.convert_to_petri_net(powl.discover(log, dfg_frequency_filtering_threshold=0.2))",
}


def seconds(*command):
    begun = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=CAP)
    except subprocess.TimeoutExpired:
        return f"over {CAP}"
    if done.returncode:
        return f"failed: {done.stderr.strip().splitlines()[-1]}"
    return f"{time.perf_counter() - begun:.1f}"


def main(python, *files):
    print("", "file", "default", "fast", *PEERS, "", sep=" | ")
    for file in files or [SHARED / "files" / f"{name}.xes.gz" for name in FILES]:
        ours = sys.executable, "-m", "miner", "discover", file, "--spec"
        row = [seconds(*ours, spec) for spec in ("default", "fast")]
        row += [seconds(python, "-c", READ + code, file) for code in PEERS.values()]
        print("", Path(file).name, *row, "", sep=" | ", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
