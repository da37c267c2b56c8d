"""Quality, time and memory of the whole command, log by log.

Usage: python tests/benchmarks/mining.py [LOG_NAME]... [FLAGS OF discover]
Without names it takes every log that ../shared/peers.tsv lists, but the two largest.
A name may also be the path of a log. The last lines sum what each rule did.
In a flag, {} stands for the name of the log.
"""

import csv
import sys
from collections import Counter
from itertools import takewhile
from pathlib import Path

from processes import SHARED, discover

LARGEST = ("a42", "bpic2015_1")


def main(arguments):
    names = list(takewhile(lambda word: not word.startswith("-"), arguments))
    flags = arguments[len(names) :]
    with (SHARED / "peers.tsv").open() as file:
        listed = dict.fromkeys(row["log"] for row in csv.DictReader(file, delimiter="\t"))
    print("| log | bits | fitting | invented | F1 | support | transitions | s | MB | stop |")
    totals = {}
    for name in names or [name for name in listed if name not in LARGEST]:
        path = Path(name) if Path(name).is_file() else SHARED / "logs" / f"{name}.json"
        found = discover(path, *(flag.format(path.stem) for flag in flags))
        for rule, account in found["rules"].items():
            totals.setdefault(rule, Counter()).update(account)
        assert found["sound"] and found["free_choice"]
        print(
            f"| {path.stem} | {found['bits']:.2f} "
            f"| {found['fitting']:.3f} | {found['invented']:.3f} | {found['f1']:.3f} "
            f"| {min(found['support'].values()):.2f} | {found['transitions']} "
            f"| {found['wall']:.1f} | {found['megabytes']:.0f} "
            f"| {found['stop_reason']} |",
            *found["notes"],
            flush=True,
        )
    print("| rule | scored | kept | gain |")
    for rule, own in totals.items():
        print(f"| {rule} | {own['scored']} | {own['kept']} | {own['gain']:.4f} |")


if __name__ == "__main__":
    main(sys.argv[1:])
