import json

import pytest
import typer
from typer.testing import CliRunner

from miner.cli.inspect import inspect
from miner.formats.read import interpret_log

TABLE = "nr;activity;time\n1;[red]b:smile:\x1b[2J;2\n1;a;1\n2;a;1\n3;a;1\n"


@pytest.fixture
def run():
    app = typer.Typer()
    app.command()(inspect)
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def test_the_json_is_a_variant_list_and_notes_go_to_standard_error(run, save):
    result = run(save(TABLE, "log.csv"), "--case", "nr", "--json")
    data = json.loads(result.stdout)
    assert (data["cases"], data["events"], data["activities"]) == (3, 4, 2)
    assert data["variants"] == [[2, ["a"]], [1, ["a", "[red]b:smile:\x1b[2J"]]]
    assert data["understood"]["separator"] == "semicolon"
    assert "Columns detected" in result.stderr
    again = interpret_log(save(result.stdout, "again.json")).log
    assert [[count, list(trace)] for trace, count in again.variants] == data["variants"]


def test_names_stay_text_on_the_terminal(run, save):
    shown = run(save(TABLE, "log.csv"), "--case", "nr").stdout
    assert "a > [red]b:smile:\\x1b[2J" in shown
    assert "semicolon" in shown and "66.7%" in shown


def test_flags_reach_the_reader(run, save):
    result = run(save(TABLE, "log.csv"), "--case", "nr", "--coverage", "0.5", "--json")
    assert json.loads(result.stdout)["variants"] == [[2, ["a"]]]
