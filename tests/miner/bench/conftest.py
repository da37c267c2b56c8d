import csv
import json
import sys
from pathlib import Path

import pytest

from miner.cli import main
from rulekit.testing import play, random_net


class Lab:
    """A folder with two logs, in which experiments are run."""

    def __init__(self, monkeypatch, capsys):
        self._monkeypatch, self._capsys = monkeypatch, capsys
        Path("logs").mkdir()
        for seed, name in enumerate(["one", "two"]):
            self.write_log(name, seed)

    def write_log(self, name, seed):
        log = play(random_net(seed, activities=5), 60, seed, noise=0.2)
        variants = [[count, trace] for trace, count in log.variants]
        Path("logs", f"{name}.json").write_text(json.dumps({"variants": variants}))

    def declare(self, text):
        Path("trial.toml").write_text(f"version = 1\n{text}")

    def command(self, options="", out="out", logs="--logs logs"):
        return f"bench trial.toml {logs} -o {out} --json {options}".split()

    def attempt(self, options="", **where):
        self._monkeypatch.setattr(sys, "argv", ["synthminer", *self.command(options, **where)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *self._capsys.readouterr()

    def run(self, options="", **where):
        status, printed, errors = self.attempt(options, **where)
        assert status == 0, errors
        return json.loads(printed)

    def rows(self, out="out", table="results"):
        with Path(out, f"{table}.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def outcome(self, out="out"):
        """All that must repeat: the rows less time and memory, and the bytes of each net."""
        return [
            row | {"seconds": 0, "memory_mb": 0, "net": Path(out, row["net"]).read_bytes()}
            for row in self.rows(out)
        ]


@pytest.fixture
def lab(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONHASHSEED", "0")  # so that it is put back after a run has set it
    return Lab(monkeypatch, capsys)
