"""Time the readers: `python tests/benchmarks/reading.py [FOLDER_OF_PUBLIC_FILES]`.

Every reading runs in a process of its own. Seconds are CPU time on all cores, without the
imports; memory is the peak resident size of that process.
"""

import json
import random
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

OURS = "from miner.formats.read import interpret_log", "interpret_log(path).log.events"
WITH_CASES = OURS[0], "interpret_log(path, cases=True).log.events"
PM4PY = {
    title: ("import pm4py", f"len(pm4py.read_xes(path, variant={variant!r}))")
    for title, variant in {
        "pm4py, iterparse (its default)": "iterparse",
        "pm4py, chunk_regex": "chunk_regex",
        "pm4py with r4pm and pyarrow": "r4pm",
    }.items()
}

PROBE = """
import json, resource, sys, time
{}
path, start = sys.argv[1], time.process_time()
events = {}
seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([events, seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)]))
"""


def measure(title, reader, path):
    """Print one line of figures, and return the seconds, or None if the reader failed."""
    command = [sys.executable, "-c", PROBE.format(*reader), str(path)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    if done.returncode:
        print(f"{title:<36} failed: {done.stderr.strip().splitlines()[-1][:100]}")
        return None
    events, seconds, megabytes = json.loads(done.stdout.splitlines()[-1])
    print(f"{title:<36} {events:>9,} events {seconds:6.2f} s {megabytes:6.0f} MB", flush=True)
    return seconds


def events(total):
    """Seeded (case, activity, time) rows: cases of ten events, interleaved by the thousand."""
    rng, time = random.Random(0), datetime(2020, 1, 1)
    for row in range(total):
        time += timedelta(milliseconds=rng.randrange(1, 9000))
        step = row // 1000 % 10
        yield row // 10_000 * 1000 + row % 1000, f"Step {step}{'ab'[rng.random() < 0.2]}", time


def write_csv(path, total):
    with path.open("w") as file:
        file.write("Case ID,Activity,Timestamp,Resource\n")
        file.writelines(f"c{c},{a},{t}+01:00,clerk {c % 37}\n" for c, a, t in events(total))


def write_xes(path, total):
    with path.open("w") as file:
        file.write("<log>\n<trace>\n")
        for row, (_, activity, time) in enumerate(events(total)):
            file.write("</trace>\n<trace>\n" if row and row % 10 == 0 else "")
            file.write(
                f'<event><string key="concept:name" value="{activity}"/>'
                f'<date key="time:timestamp" value="{time.isoformat()}"/></event>\n'
            )
        file.write("</trace>\n</log>\n")


def main():
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT.parent / "shared" / "files"
    traffic = folder.resolve() / "traffic.xes.gz"
    if traffic.exists():
        ours = measure(traffic.name, OURS, traffic)
        for title, reader in PM4PY.items():
            if theirs := measure(f"  {title}", reader, traffic):
                print(f"  that is {theirs / ours:.1f} times as long")
    else:
        print(f"Skipped the comparison with pm4py: there is no {traffic}.")
    with tempfile.TemporaryDirectory() as scratch:
        for name, write, small in (("csv", write_csv, 500_000), ("xes", write_xes, 200_000)):
            path, seconds = Path(scratch, f"log.{name}"), []
            for total in (small, 10 * small):
                write(path, total)
                title = f"{name.upper()} of {path.stat().st_size / 1e6:.0f} MB"
                seconds.append(measure(title, OURS, path))
            print(f"  ten times the size takes {seconds[1] / seconds[0]:.1f} times as long")
            measure("  with ids and times", WITH_CASES, path)


if __name__ == "__main__":
    main()
