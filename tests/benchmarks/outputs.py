"""What pictures and the report add to a search, on the real logs.

Usage: python tests/benchmarks/outputs.py FOLDER [LOG_NAME]...
The folder gets the files, and keeps each mined result for the next run. Seconds are CPU time in a
fresh process, imports included. The first file pays for the alignments and the layouts.
"""

import pickle
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from processes import SHARED

import miner
from rulekit.conformance import score

NOT_REAL = {"running_example", "bpic2015_1", "a12", "a22", "a22_noise10", "a42"}
SUFFIXES = (".svg", ".pdf", ".png", ".bpmn", ".html")


def row(stored):
    result = pickle.loads(stored.read_bytes())
    score(
        result.net, miner.read_log([result.log.variants[0][0]])
    )  # a search has the kernels loaded
    seconds = []
    for suffix in SUFFIXES:
        begun = time.process_time()
        result.save(stored.with_suffix(suffix))
        seconds.append(time.process_time() - begun)
    megabytes = stored.with_suffix(".html").stat().st_size / 1e6
    figures = (f"{figure:.2f}" for figure in (*seconds, sum(seconds), megabytes))
    return stored.stem, str(len(result.net.nodes)), *figures


def main(folder, *names):
    Path(folder).mkdir(exist_ok=True)
    print("| log | nodes |", " | ".join(SUFFIXES), "| all | report MB |")
    for name in names or sorted({log.stem for log in SHARED.glob("logs/*.json")} - NOT_REAL):
        stored = Path(folder, f"{name}.pkl")
        if not stored.exists():
            stored.write_bytes(pickle.dumps(miner.discover(SHARED / "logs" / f"{name}.json")))
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
            print("|", " | ".join(fresh.submit(row, stored).result()), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
