"""A user's own rule, from the manual, and the worked examples, in a folder outside the checkout."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import miner
from miner.spec.plugins import load_rule, resolve
from rulekit.testing import assert_ordering, assert_pruning, assert_rule, assert_sound, verify

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "specs" / "rules"
ON_TWO_CORES = """
version = 1
extends = "waiting.toml"
search = { use = "portfolio", members = ["greedy", "beam"] }
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The log, the rules and the specs of the first two recipes."""
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```(?:python|toml)\n(?:# file: (\S+)\n)?(.*?)```", manual, re.S)
    exec(blocks[0][1], {})
    for name, text in blocks:
        if name.startswith(("beside.", "waiting.")):
            Path(name).write_text(text)
    Path("two.toml").write_text(ON_TWO_CORES)
    return tmp_path


def synthminer(arguments):
    command = [sys.executable, "-c", "from miner.cli import main; main()", *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_rule_of_the_manual_is_verified_used_and_replayed(folder):
    assert len(Path("waiting.py").read_text().splitlines()) <= 20
    assert synthminer("verify waiting.py").returncode == 0
    for jobs in (1, 2):
        outputs = f"-o {jobs}.pnml -o {jobs}.json"
        run = synthminer(f"discover papers.json --spec two.toml --jobs {jobs} {outputs}")
        assert run.returncode == 0, run.stderr
    assert "while-waiting" in [
        step["rule"] for step in json.loads(Path("2.json").read_text())["steps"]
    ]
    assert_sound(miner.read_net("2.pnml"))
    assert synthminer("replay 2.json --spec waiting.toml -o again.pnml").returncode == 0
    assert len({Path(f"{name}.pnml").read_bytes() for name in (1, 2, "again")}) == 1


def test_the_rewrite_of_the_manual_is_used_on_workers_and_replayed(folder):
    Path("two.toml").write_text(ON_TWO_CORES.replace("waiting", "beside"))
    one, two = (miner.discover("papers.json", spec="two.toml", jobs=jobs) for jobs in (1, 2))
    assert one.derivation == two.derivation
    assert "beside" in [step.rule for step in two.derivation.steps]
    assert two.derivation.replay(miner.load_spec("beside.toml").rules) == two.net


def test_without_its_precondition_the_rule_breaks_free_choice(folder):
    rule = load_rule("waiting.py:WhileWaiting")
    rule.precondition = lambda net, match: None
    assert verify(rule).counterexample.invariant == "free-choice"


@pytest.mark.parametrize("jobs", [1, 2])
def test_with_the_unsound_example_discover_stops_names_it_and_writes_nothing(folder, jobs):
    shutil.copy(EXAMPLES / "unsound_example.py", folder)
    spec = Path("waiting.toml")
    spec.write_text(
        spec.read_text().replace("waiting.py:WhileWaiting", "unsound_example.py:SideBranch")
    )
    run = synthminer(f"discover papers.json --spec two.toml --jobs {jobs} -o net.pnml")
    assert run.returncode == 1
    assert "Rule 'side-branch' broke the invariant 'sound' at Match(" in run.stderr
    assert "Traceback" not in run.stderr
    assert not Path("net.pnml").exists()


def test_the_example_pattern_is_sound():
    assert_rule(load_rule("early_exit.py:early_exit", EXAMPLES))


def test_the_example_pattern_improves_the_net_of_a_real_log(shared):
    log, rule = shared / "logs" / "traffic.json", load_rule("early_exit.py:early_exit", EXAMPLES)
    plain = miner.discover(log, spec="paper")
    better = miner.discover(log, spec="paper", add_rules=[rule])
    assert "early-exit" in [step.rule for step in better.derivation.steps]
    assert better.score.f1 > plain.score.f1 + 0.05
    assert better.score.fitness >= 0.95


def test_the_example_rewrite_is_proved_and_improves_the_net_of_a_real_log(shared):
    log, rule = shared / "logs" / "traffic.json", load_rule("skip_pair.py:skip_pair", EXAMPLES)
    assert verify(rule, examples=10).verdict == "proved"
    plain, better = (miner.discover(log, spec="paper", add_rules=more) for more in ([], [rule]))
    assert "skip-pair" in [step.rule for step in better.derivation.steps]
    assert better.score.f1 > plain.score.f1 + 0.03


def test_the_example_strategies_keep_their_contracts_and_steer_the_search(folder):
    ordering = resolve("ordering", "ordering_example.py:MostCasesFirst", {}, EXAMPLES)()
    pruning = resolve("pruning", "pruning_example.py:Neighbourhood", {}, EXAMPLES)(radius=1)
    assert_ordering(ordering)
    assert_pruning(pruning)
    result = miner.discover("papers.json", spec="paper", ordering=ordering, pruning=pruning)
    assert result.order == ("submit", "review", "invoice", "print", "remind")
    assert min(iteration.share for iteration in result.iterations) < 0.7
