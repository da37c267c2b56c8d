"""The same result on any number of cores, also when a worker dies or the user interrupts."""

import multiprocessing
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import miner
from rulekit.testing import play, random_net
from strategies import DirectlyFollows, Greedy, Portfolio, Refine

LOG = play(random_net(3, activities=7), 200, 0, noise=0.3)


class Fatal:
    """Kills the worker that runs it, and counts its runs."""

    def __init__(self, folder, deadly):
        self.tally, self.deadly = folder / str(deadly), deadly

    def search(self, engine, state):
        if self.deadly and multiprocessing.parent_process():
            while not self.tally.with_name("False").exists() or not self.tally.exists():
                pass
            os._exit(1)
        with self.tally.open("a") as file:
            file.write("x")
        return Greedy().search(engine, state)


class Interrupting:
    def __init__(self):
        self.process = os.getpid()

    def search(self, engine, state):
        state = DirectlyFollows().search(engine, state)
        os.kill(self.process, signal.SIGINT)
        return Refine(work=1000).search(engine, state)


def test_processes_and_threads_give_the_result_of_one_core():
    search = Portfolio([Greedy(), DirectlyFollows()], [Refine(work=0.1)], [3])
    with ThreadPoolExecutor(3) as threads:
        ways = [{"jobs": 1}, {"jobs": 2}, {"executor": threads}]
        results = [miner.discover(LOG, spec="f1", search=search, **way) for way in ways]
    assert len({(r.derivation.to_json(), r.candidates) for r in results}) == 1


def test_a_worker_that_dies_loses_no_finished_run(tmp_path):
    def progress(text):
        if text.startswith("1 of 2"):
            (tmp_path / "True").touch()  # the first run is in: let the other worker die

    search = Portfolio([Fatal(tmp_path, False), Fatal(tmp_path, True)])
    result = miner.discover(LOG, spec="paper", search=search, jobs=2, progress=progress)
    assert result.net == miner.discover(LOG, spec="paper").net
    assert [(tmp_path / name).read_text() for name in ("False", "True")] == ["x", "x"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_returns_the_best_net_so_far(jobs):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    search = Portfolio([Interrupting(), Refine(work=1000)])
    try:
        result = miner.discover(LOG, spec="f1", search=search, jobs=jobs)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert result.stop_reason == "interrupted"
    assert result.score.fitness >= 0.95
    assert ["interrupted" in note for note in result.notes] == [True]
