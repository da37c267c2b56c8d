"""Quality, time and memory of the whole command, log by log.

Usage: python tests/benchmarks/mining.py [LOG_NAME]... [FLAGS OF discover]
Without names it takes every log that ../shared/peers.tsv lists, but the two largest.
In a flag, {} stands for the name of the log.
"""

import csv
import sys
from itertools import takewhile

from processes import SHARED, discover

LARGEST = ("a42", "bpic2015_1")


def main(arguments):
    names = list(takewhile(lambda word: not word.startswith("-"), arguments))
    flags = arguments[len(names) :]
    with (SHARED / "peers.tsv").open() as file:
        listed = dict.fromkeys(row["log"] for row in csv.DictReader(file, delimiter="\t"))
    print("| log | bits | fitting | invented | F1 | support | transitions | s | MB | stop |")
    for name in names or [name for name in listed if name not in LARGEST]:
        found = discover(SHARED / "logs" / f"{name}.json", *(f.format(name) for f in flags))
        assert found["sound"] and found["free_choice"]
        print(
            f"| {name} | {found['bits']:.2f} "
            f"| {found['fitting']:.3f} | {found['invented']:.3f} | {found['f1']:.3f} "
            f"| {min(found['support'].values()):.2f} | {found['transitions']} "
            f"| {found['wall']:.1f} | {found['megabytes']:.0f} "
            f"| {found['stop_reason']} |",
            *found["notes"],
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
