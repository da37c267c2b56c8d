"""What an experiment writes."""

import hashlib
import json
from pathlib import Path

import pm4py
import pytest

import miner
from miner.bench.logs import split_cases
from miner.bench.peers import event_log
from miner.bench.standings import Standings
from miner.formats.read import interpret_log
from rulekit import Log
from rulekit.conformance import score

PAPER = '[[miners]]\nspec = "paper"\n'
BILLION = ", ".join(
    f"{key} = {[*range(1, 1001)]}" for key in ("sample", "max_matches", "size_penalty")
)
TROUBLE = """
import time


class Raises:
    def order(self, log):
        raise ValueError("out of order")


class Sleeps:
    def order(self, log):
        time.sleep(600)


class Hoards:
    def order(self, log):
        hoard = b"x" * 700_000_000
        time.sleep(600)
"""


def test_each_log_miner_point_and_seed_is_a_row_with_the_scores_of_its_net(lab):
    lab.declare("""
        seeds = [1, 2]
        [[miners]]
        spec = "paper"
        grid = { ordering = ["bfs", "frequency"] }
        [[miners]]
        peer = "imf"
        logs = ["one"]
        set = { noise_threshold = 0.3 }
        [[miners]]
        peer = "split"
        logs = ["two"]
    """)
    summary = lab.run()
    assert (summary["runs"], summary["stored"], summary["failed"]) == (12, 0, 0)
    rows = lab.rows()
    assert len({(r["log"], r["miner"], r["parameters"], r["seed"]) for r in rows}) == 12
    for row in rows:
        net, log = miner.read_net(f"out/{row['net']}"), interpret_log(f"logs/{row['log']}.json").log
        assert int(row["transitions"]) == len(net.transitions)
        assert float(row["memory_mb"]) > 0
        if row["sound"] == "True":
            assert float(row["f1"]) == score(net, log).f1
        if row["miner"] == "paper":
            result = miner.discover(log, spec="paper", ordering=row["parameters"].split("=")[1])
            assert (float(row["f1"]), int(row["candidates"])) == (
                result.score.f1,
                result.candidates,
            )
        if row["miner"] == "imf":
            cases = event_log(log)
            model = pm4py.discover_petri_net_inductive(cases, noise_threshold=0.3)
            theirs = pm4py.fitness_alignments(cases, *model)["log_fitness"]
            assert float(row["fitness"]) == pytest.approx(theirs, abs=0.001)
    assert len([step for step in lab.rows(table="iterations") if step["activity"]]) == 8 * 5
    manifest = json.loads(Path("out/experiment.json").read_text())
    digest = hashlib.sha256(Path("logs/one.json").read_bytes()).hexdigest()
    assert manifest["logs"][0]["sha256"] == digest
    assert manifest["versions"]["pm4py"] == pm4py.__version__


def test_a_split_mines_some_cases_and_scores_the_others(lab):
    lab.declare('test_share = 0.25\nlogs = ["one"]\n[[miners]]\nspec = "paper"')
    lab.run()
    log = interpret_log("logs/one.json").log
    train, test = split_cases(log, 0.25, 0)
    assert (train.cases, test.cases) == (45, 15)
    cases = [trace for part in (train, test) for trace, n in part.variants for _ in range(n)]
    assert interpret_log(cases).log == log
    result, [row] = miner.discover(train, spec="paper"), lab.rows()
    assert float(row["train_f1"]) == result.score.f1
    assert float(row["f1"]) == score(result.net, test).f1 != result.score.f1


def test_a_split_depends_on_the_seed():
    log = Log({(f"a{i}",): 3 for i in range(20)})
    assert split_cases(log, 0.5, 1) == split_cases(log, 0.5, 1) != split_cases(log, 0.5, 2)


def test_a_run_that_fails_or_meets_a_cap_is_a_row(lab):
    Path("trouble.py").write_text(TROUBLE)
    lab.declare("""
        logs = ["one"]
        time_cap = 6
        memory_cap = 600
        [[miners]]
        spec = "paper"
        grid = { ordering = ["trouble.py:Sleeps", "trouble.py:Raises", "trouble.py:Hoards", "bfs"] }
    """)
    assert lab.run("--jobs 2")["failed"] == 3
    assert [row["status"] for row in lab.rows()] == ["time-cap", "failed", "memory-cap", "ok"]
    assert "out of order" in lab.rows()[1]["message"]


def test_given_nets_are_scored_step_by_step_and_lend_their_order(lab, shared):
    lab.declare(
        Path(miner.__file__)
        .parents[1]
        .joinpath("specs/experiments/patterns.toml")
        .read_text()
        .replace("version = 1", "")
    )
    lab.run(f"--logs {shared / 'logs'} --only paper_traffic")
    steps = {"prodigy": [], "paper": []}
    for step in lab.rows(table="iterations"):
        steps[step["miner"]] += [step["activity"]] * bool(step["activity"])
    assert steps["prodigy"] == steps["paper"]
    assert len(steps["paper"]) == 9


def test_ties_share_a_rank_and_unfit_nets_come_last():
    scores = {"a": (0.9, 1), "b": (0.9, 1), "c": (0.99, 0.5), "d": (0.7, 1)}
    run = {"log": "one", "parameters": "", "seed": 0}
    rows = [run | {"miner": m, "f1": f1, "fitness": fit} for m, (f1, fit) in scores.items()]
    assert Standings(rows, 0.95).ranks() == {"a": [1.5], "b": [1.5], "c": [4], "d": [3]}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", "", "needs a table [[miners]]"),
        ('[[miners]]\nspek = "paper"', "", "'spec'"),
        ('[[miners]]\nspec = "papre"', "", "'paper'"),
        ('[[miners]]\nspec = "paper"\npeer = "imf"', "", "exactly one"),
        ('[[miners]]\nspec = "paper"\n[[miners]]\nspec = "paper"', "", "Two miners"),
        ('[[miners]]\npeer = "imf"\nset = { noise = 1 }', "", "noise_threshold"),
        ('[[miners]]\nspec = "paper"\ngrid = { min_fitness = [2] }', "", "min_fitness"),
        ('[[miners]]\nspec = "paper"\ngrid = { ordering = "bfs" }', "", "must list"),
        ('[[miners]]\nspec = "paper"', "--only three", "Its logs: one, two"),
        ('[[miners]]\nspec = "paper"', "--logs nowhere", "nowhere"),
        ('[[miners]]\nspec = "paper"', "-o logs", "another folder"),
        (f"{PAPER}grid = {{ {BILLION} }}", "", "limit of 2,000 miners"),
        (f"seeds = {[*range(60)]}\n{PAPER}grid.sample = {[*range(1, 999)]}", "", "100,000 runs"),
        (f"{PAPER}set.ordering{'.a' * 3000} = 1", "", "limit"),
        (f"generate.seeds = {[*range(1001)]}\n{PAPER}", "", "1,000 generated logs"),
        (f"generate.cases = 1_000_000_000\n{PAPER}", "", "activities times cases"),
        (f"generate.activities = [5, 0]\n{PAPER}", "", "whole numbers from 1 to 500, not 0"),
        (f"generate.activities = []\n{PAPER}", "", "not []"),
        (f"generate.noise = nan\n{PAPER}", "", "numbers from 0 to 1"),
        (f"generate.noise = [0, 0.0]\n{PAPER}", "", "stands twice"),
        (f"generate.shape = 'knot'\n{PAPER}", "", "tangled"),
        (f"generate = {{ shape = 'tangled', activities = 101 }}\n{PAPER}", "", "limit of 100"),
        (f"generate.size = 5\n{PAPER}", "", "activities"),
        (f"generate = 5\n{PAPER}", "", "one table"),
        (f'rank_by = "agreement"\n{PAPER}', "", "no log has a sound source net"),
        (f'rank_by = "bitz"\n{PAPER}', "", "'bits'"),
        (f'compare = ["net"]\n{PAPER}', "", "in compare"),
        (f'minimise = ["f1"]\n{PAPER}', "", "in minimise"),
        (f'baseline = "papre"\n{PAPER}', "", "'paper'"),
        (f'measures = ["ark"]\n{PAPER}', "", "'arcs'"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_is_refused_before_any_run(lab, text, options, words):
    lab.declare(text)
    status, printed, errors = lab.attempt(options)
    assert (status, printed) == (2, "")
    assert words in errors
    assert not Path("out").exists()


def test_without_generated_logs_it_asks_for_a_folder(lab):
    lab.declare(PAPER)
    status, _, errors = lab.attempt(logs="")
    assert (status, "give --logs" in errors) == (2, True)
