"""Whole experiments with generated logs, measures of one's own, and source nets."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import pytest

import miner
from miner.bench.agreement import agreement
from miner.bench.experiment import load_experiment
from miner.bench.logs import find_logs, load_source
from miner.bench.plan import Plan
from miner.formats.write import render
from miner.parallel.executors import pack
from miner.spec.declarations import shipped
from rulekit.conformance import bits, invented
from rulekit.testing import random_net
from tests.rulekit.oracles import net_of

MEASURES = """
from pathlib import Path

from rulekit import LimitError


class Less:
    name = "less"

    def measure(self, net, log):
        return -len(net.arcs) - log.cases


class Places:
    name = "places"

    def measure(self, net, log):
        return 7


class Hard:
    name = "hard"

    def measure(self, net, log):
        raise LimitError("Too hard.")


class Broken:
    name = "broken"

    def measure(self, net, log):
        return float("nan")


class ByLess:
    def rank(self, score, net):
        return score.measures["less"]
"""


def test_generated_logs_need_no_other_input(lab):
    lab.declare("""
        rank_by = "agreement"
        baseline = "source"
        generate = { activities = [4, 6], noise = [0, 0.125], seeds = [1, 2], cases = 40 }
        [[miners]]
        name = "source"
        nets = "{log}.pnml"
        [[miners]]
        spec = "paper"
    """)
    printed, rows = lab.run(logs=""), lab.rows()
    assert (printed["runs"], printed["failed"]) == (16, 0)
    assert rows[-1]["log"] == "a6_n12.5_s2"
    for row in rows:
        net, stem = miner.read_net(f"out/{row['net']}"), f"out/generated/{row['log']}"
        log = miner.read_log(f"{stem}.json")
        assert float(row["invented"]) == invented(net, log)
        assert float(row["bits"]) == pytest.approx(bits(net, log))
        assert float(row["agreement"]) == agreement(miner.read_net(f"{stem}.pnml"), net)
    pair = lab.rows(table="comparisons")[0]
    assert [pair[key] for key in ("miner", "against", "measure")] == [
        "paper",
        "source",
        "agreement",
    ]
    losses = [float(row["agreement"]) - 1 for row in rows if row["miner"] == "paper"]
    assert float(pair["low"]) < float(pair["difference"]) == pytest.approx(fmean(losses))
    assert float(pair["p"]) == printed["comparisons"][0]["p"] == 2 / 2 ** sum(map(bool, losses))
    assert r"\toprule" in Path("out/results.tex").read_text()
    assert Path("out/plots/critical-difference.pdf").read_bytes().startswith(b"%PDF")
    assert lab.run("--only a4_n0_s1", logs="")["stored"] == 2
    assert not Path("out/plots/critical-difference.pdf").exists()


def test_measures_of_ones_own_get_columns_and_need_no_new_mining(lab):
    Path("own.py").write_text(MEASURES)
    miners = (
        '[[miners]]\nspec = "paper"\nset.measures = ["own.py:Places"]\n[[miners]]\npeer = "powl"'
    )
    lab.declare(f'logs = ["one"]\n{miners}')
    lab.run()
    before = lab.rows()
    assert [row["measures.places"] for row in before] == ["7.0", ""]
    lab.declare(f"""
        logs = ["one"]
        measures = ["own.py:Hard", "own.py:Broken", "own.py:Less", "arcs"]
        rank_by = "less"
        {miners}
    """)
    printed = lab.run()
    assert (printed["stored"], printed["failed"]) == (2, 2)
    for old, row, line in zip(before, lab.rows(), printed["miners"], strict=True):
        assert float(row["less"]) == line["less"] == -int(row["arcs"]) - 60
        assert (row["seconds"], row["f1"]) == (old["seconds"], old["f1"])
        assert row["hard"] == row["broken"] == ""
        assert "Too hard." in row["message"]
        assert "'broken' must give a finite number" in row["message"]


def planned(text):
    Path("trial.toml").write_text(f"version = 1\n{text}")
    found = find_logs(Path("logs"), [], ["one"])
    sources = [load_source(*log, miner.formats.read.interpret_log) for log in found.items()]
    return Plan(load_experiment("trial.toml"), sources, Path("logs"))


def test_a_key_changes_with_the_source_net_and_with_a_measure_that_steers(lab):
    Path("own.py").write_text(MEASURES)
    miners = '[[miners]]\nspec = "paper"\ngrid.selection = ["f1", "own.py:ByLess"]'

    def keys(measures):
        return [run.key for run in planned(f"measures = {measures}\n{miners}").runs]

    few, more = keys(["own.py:Less"]), keys(["own.py:Less", "arcs"])
    assert (few[0] == more[0], few[1] == more[1]) == (True, False)
    Path("logs/one.pnml").write_bytes(render(random_net(0, 5), ".pnml"))
    assert not set(few) & set(keys(["own.py:Less"]))


def test_no_kernel_is_loaded_once_the_clock_runs(lab):
    [run] = planned('[[miners]]\nspec = "fast"').runs
    script = (
        "import pickle, sys; job = pickle.load(sys.stdin.buffer); job.load();"
        "before = {*sys.modules}; list(job.findings());"
        "sys.exit(' '.join(m for m in {*sys.modules} - before if 'kernels' in m) or 0)"
    )
    subprocess.run([sys.executable, "-c", script], input=pack(run.job), check=True)


def test_an_unsound_net_leaves_blanks_and_a_reason_and_names_stay_text(lab):
    unsafe = net_of("s=a: source > p q; b=b: p > r; c=c: q > r; e=d: r > sink")
    Path("unsafe.pnml").write_bytes(render(unsafe, ".pnml"))
    Path("logs/one.pnml").write_bytes(render(random_net(0, 5), ".pnml"))
    Path("logs/two.json").unlink()
    Path("logs/=two.json").write_text(json.dumps({"variants": [[2, ["@a", "b\rc"]]]}))
    shutil.copy("unsafe.pnml", "logs/=two.pnml")
    lab.declare("""
        [[miners]]
        name = "+our\\rs"
        spec = "paper"
        [[miners]]
        name = "-theirs"
        nets = "../unsafe.pnml"
    """)
    status, _, notes = lab.attempt()
    assert status == 0
    assert "=two.pnml is not safe and sound" in notes
    assert "Too few logs" in notes
    without_source, unsound, fine, _ = lab.rows()
    assert (without_source["log"], without_source["miner"]) == ("'=two", "'+our\rs")
    assert without_source["agreement"] == "" != fine["agreement"]
    assert "No agreement" in without_source["message"]
    assert {unsound[column] for column in ("f1", "bits", "invented", "agreement")} == {""}
    assert "two tokens" in unsound["message"]
    assert {"'@a", "b\rc"} < {step["activity"] for step in lab.rows(table="iterations")}
    pair = lab.rows(table="comparisons")[0]
    assert (pair["miner"], pair["against"], pair["p"]) == ("'+our\rs", "'-theirs", "")


def test_a_store_of_the_first_release_is_kept_and_not_taken_for_this_ones(lab):
    released = Path(miner.__file__).parents[1] / "tests/released/v1/runs"
    shutil.copytree(released, "out/runs")
    lab.declare('logs = ["one"]\n[[miners]]\npeer = "heuristics"\n[[miners]]\npeer = "ilp"')
    _, printed, notes = lab.attempt()
    assert (json.loads(printed)["stored"], json.loads(printed)["failed"]) == (0, 0)
    assert "not used: 1." in notes
    for path in released.iterdir():
        assert Path("out/runs", path.name).read_bytes() == path.read_bytes()
    for row in lab.rows():
        assert row["activities_missing"] == "0"
        assert (row["sound"] == "True") == bool(row["f1"]) != bool(row["message"])


@pytest.mark.parametrize("name", sorted(shipped("experiments").keys() - {"patterns"}))
def test_a_shipped_experiment_can_be_planned(name):
    experiment = load_experiment(name)
    [recipe, *_] = load_experiment("rediscovery").generate.recipes()
    source = load_source("paper_like", recipe._replace(cases=5), None)
    taking = [e for e in experiment.miners if e.peer != "ilp"]  # which takes only small logs
    assert len(Plan(experiment, [source], Path()).runs) == sum(e.size for e in taking)


def test_a_run_whose_search_fails_the_exit_has_no_scores(lab):
    Path("own.py").write_text(
        "class Idle:\n    def search(self, engine, state):\n        return state\n"
    )
    lab.declare('[[miners]]\nspec = "paper"\ngrid.search = ["own.py:Idle"]')
    lab.attempt("--only one")
    [row] = lab.rows()
    assert (row["status"], row["f1"]) == ("failed", "")
    assert "The search Idle must give a net with every activity" in row["message"]
