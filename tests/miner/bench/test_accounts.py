"""What an experiment says of its miners' rules, and of the settings that they did not use."""

import json
from pathlib import Path

import attrs

import miner
from miner.bench import contenders
from miner.bench.accounts import Totals, totals, unused_settings
from rulekit import Log

UNUSED = "Not used: ordering, as <this> search adds no activity alone."
PAPER = '[[miners]]\nspec = "paper"\n'


def change_the_store(change):
    for path in Path("out/runs").iterdir():
        data = json.loads(path.read_text())
        change(data["record"])
        path.write_text(json.dumps(data))


def test_each_run_and_rule_is_a_row_also_from_the_store(lab):
    declared = f'{PAPER}[[miners]]\nnets = "../net.pnml"'
    results = {log: miner.discover(f"logs/{log}.json", spec="paper") for log in ("one", "two")}
    results["one"].save("net.pnml")
    run = {"miner": "paper", "parameters": "", "seed": "0", "version": "1"}
    expected = [
        run | {"log": log, "rule": rule} | {key: str(value) for key, value in account.items()}
        for log, result in results.items()
        for rule, account in result.rules.items()
    ]
    assert len(expected) == 2 * len(miner.load_spec("paper").rules)
    for measures, stored in ("", 0), ("", 4), ('measures = ["arcs"]\n', 4):
        lab.declare(measures + declared)
        assert lab.run("--jobs 1")["stored"] == stored
        assert lab.rows(table="rules") == expected
        assert Path("out/index.html").read_text().count("Never kept") == 1

    before = lab.rows()
    change_the_store(lambda record: (record.pop("rules"), record.pop("unused")))
    assert lab.run("--jobs 1")["stored"] == 4
    assert (lab.rows(), lab.rows(table="rules")) == (before, [])
    assert '<section id="rules" hidden>' in Path("out/index.html").read_text()


def test_sums_are_for_each_point_of_a_grid_and_say_how_many_runs_they_cover():
    def skip(n):
        return {"skip": {"matched": 4 * n, "scored": 3 * n, "kept": n, "gain": -0.25 * n}}

    runs = [
        {"miner": "ours", "parameters": "a", "rules": skip(1)},
        {"miner": "ours", "parameters": "b", "rules": skip(5)},
        {"miner": "ours", "parameters": "a", "rules": skip(2)},
        {"miner": "ours", "parameters": "a"},
        {"miner": "imf", "parameters": "", "rules": {}},
    ]
    assert totals(runs) == [Totals("ours a", skip(3), 2, 3), Totals("ours b", skip(5), 1, 1)]
    assert runs[0]["rules"] == skip(1)


def test_a_note_on_an_unused_setting_is_kept_apart_from_the_message(monkeypatch):
    result = attrs.evolve(miner.discover([["a"]], spec="paper"), notes=("One.", UNUSED, "Two."))
    monkeypatch.setattr(contenders, "mine", lambda *_: result)
    mined = contenders.Ours(miner.load_spec("paper"), None).mine(Log({("a",): 1}), 0)
    assert (mined.columns["message"], mined.unused) == ("One. Two.", (UNUSED,))


def test_an_unused_setting_is_said_once_for_each_miner(lab):
    Path("heedless.py").write_text(
        "from strategies import Greedy\n\n\n"
        "class Heedless:\n"
        "    def search(self, engine, state):\n"
        f"        engine.running.note({UNUSED!r})\n"
        "        return Greedy().search(engine, state)\n"
    )
    heedless = f'{PAPER}set.search = "heedless.py:Heedless"\n'
    grid = "grid.min_fitness = [0.9, 1]\n"
    declared = f'{heedless}name = "x"\n{grid}{heedless}name = "y"\n{PAPER}'
    for measures, stored in ("", 0), ("", 8), ('measures = ["arcs"]\n', 8):
        lab.declare(measures + declared)
        status, printed, errors = lab.attempt("--jobs 1")
        assert (status, json.loads(printed)["stored"]) == (0, stored)
        said = [line for line in errors.splitlines() if "Not used:" in line]
        assert said == [f"Note: Miner x. {UNUSED}", f"Note: Miner y. {UNUSED}"]
        page = Path("out/index.html").read_text()
        assert page.count("Not used:") == page.count("as &lt;this&gt; search") == 2


def test_a_note_that_holds_for_some_runs_counts_them():
    runs = [{"miner": "x", "unused": ["A.", "B."]}, {"miner": "x", "unused": ["B."]}]
    assert list(unused_settings(runs)) == ["Miner x, in 1 of its 2 runs. A.", "Miner x. B."]
