"""The store of runs, and runs on a cluster, when something is changed or killed."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client

import miner
from miner.parallel.executors import cluster
from strategies import Beam, Greedy, Portfolio

# The run with hold = true waits for as long as the file `gate` is there, and says who it is.
GATED = """
import os
import time
from pathlib import Path


class Gated:
    def __init__(self, hold):
        self.hold = hold

    def order(self, log):
        folder = Path({folder!r})
        if self.hold and (folder / "gate").exists():
            (folder / "pid").write_text(str(os.getppid()))
            (folder / "pid").rename(folder / "waiting")
            while (folder / "gate").exists():
                time.sleep(0.02)
        return sorted(log.activities, reverse=self.hold)
"""
GATED_EXPERIMENT = """
logs = ["one"]
[[miners]]
spec = "paper"
grid = { ordering = [
    { use = "gated.py:Gated", hold = false }, { use = "gated.py:Gated", hold = true }, "bfs",
] }
"""
RULE = """
from rulekit import pattern, {0}

mine = pattern("mine", {0})
"""


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("waited in vain")


@pytest.fixture
def start():
    """Starts Python modules as processes, and kills them after the test."""
    with ExitStack() as stack:

        def start(*arguments, cwd=None):
            command = [sys.executable, "-m", *map(str, arguments)]
            process = stack.enter_context(subprocess.Popen(command, cwd=cwd))
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def gated(lab, tmp_path):
    """The outcome of the gated experiment when nothing goes wrong. The gate is then shut."""
    Path("gated.py").write_text(GATED.format(folder=str(tmp_path)))
    lab.declare(GATED_EXPERIMENT)
    assert lab.run("--jobs 1", out="calm")["failed"] == 0
    Path("gate").touch()
    return lab.outcome("calm")


def test_a_killed_experiment_resumes_where_it_was(lab, gated, start):
    process = start("miner", *lab.command("--jobs 1"))
    until(lambda: Path("waiting").exists() and list(Path("out/runs").glob("*.json")))
    process.kill()
    process.wait()
    Path("gate").unlink()
    assert lab.run()["stored"] == 1
    assert lab.outcome() == gated


def test_a_cluster_gives_the_local_nets_though_a_worker_is_killed(lab, gated, start, tmp_path):
    elsewhere = tmp_path / "elsewhere"  # so that the workers find neither logs nor code by name
    elsewhere.mkdir()
    quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    card = elsewhere / "scheduler.json"
    start("dask", "scheduler", *quiet, "--port", 0, "--scheduler-file", card, cwd=elsewhere)
    until(lambda: card.exists() and card.read_text().strip().endswith("}"))
    address = json.loads(card.read_text())["address"]
    workers = [
        start("dask", "worker", address, *quiet, "--nthreads", 1, "--no-nanny", cwd=elsewhere)
        for _ in range(2)
    ]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    def kill_the_worker_that_waits():
        try:
            until(Path("waiting").exists)
            [victim] = [w for w in workers if w.pid == int(Path("waiting").read_text())]
            victim.kill()
            victim.wait()
        finally:
            Path("gate").unlink()

    with ThreadPoolExecutor(1) as thread:
        killing = thread.submit(kill_the_worker_that_waits)
        assert lab.run(f"--scheduler {address}")["failed"] == 0
        killing.result()
    assert lab.outcome() == gated

    options = {"spec": "paper", "search": Portfolio([Greedy(), Beam(2)])}
    with cluster(address) as executor:
        remote = miner.discover("logs/one.json", executor=executor, **options)
    assert remote.derivation == miner.discover("logs/one.json", jobs=1, **options).derivation
    with Client(address, set_as_default=False) as client:
        done = client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.task_prefixes))
    assert any("perform_packed" in name for name in done)


def test_only_what_is_unchanged_is_served_from_the_store(lab):
    spec = 'version = 1\nadd_rules = ["rule.py:mine"]\n'
    Path("rule.py").write_text(RULE.format("skip"))
    Path("own.toml").write_text(spec)
    lab.declare('[[miners]]\nspec = "own.toml"\n[[miners]]\nspec = "paper"')

    def stored():
        return lab.run("--jobs 1")["stored"]

    assert stored() == 0
    before = Path("out/results.csv").read_bytes()
    assert stored() == 4
    assert Path("out/results.csv").read_bytes() == before
    Path("rule.py").write_text(RULE.format("strict_loop"))
    assert stored() == 2
    Path("own.toml").write_text(spec + "min_fitness = 1\n")
    assert stored() == 2
    assert [float(row["fitness"]) for row in lab.rows() if row["miner"] == "own"] == [1, 1]
    lab.write_log("two", 7)
    assert stored() == 2
    for path in Path("out/runs").iterdir():
        path.write_bytes(path.read_bytes()[:-9])
    assert stored() == 0
