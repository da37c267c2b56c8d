"""`check` gives its verdict on the net, whatever becomes of the score."""

import json
import sys

import pytest

import rulekit
from miner.cli import main
from miner.formats.write import render
from rulekit import LimitError, Net


@pytest.fixture
def check(save, monkeypatch, capsys):
    """Runs `check --json` on a net, and gives its status, its data and its notes."""

    def run(net, *flags):
        path = save(render(net, ".pnml"), "net.pnml")
        monkeypatch.setattr(sys, "argv", ["synthminer", "check", str(path), "--json", *flags])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return stop.value.code, json.loads(out or "{}"), err

    return run


STEP = Net({"t": ("a", ["i"], ["o"])}, "i", "o")


def test_a_score_past_the_limit_leaves_the_verdict(check, save):
    branches = [[f"{b}.{i}" for i in range(6)] for b in range(9)]
    wiring = {t: (t, [f"p{t}"], [f"p{t[0]}.{int(t[2]) + 1}"]) for b in branches for t in b}
    wiring["fork"] = (None, ["i"], [f"p{b}.0" for b in range(9)])
    wiring["join"] = (None, [f"p{b}.6" for b in range(9)], ["o"])
    backwards = [t for branch in branches for t in reversed(branch)]
    log = save(json.dumps({"variants": [[1, backwards]]}), "log.json")
    status, data, err = check(Net(wiring, "i", "o"), "--log", str(log))
    assert (status, data["sound"], "fitness" in data) == (0, True, False)
    assert "net.pnml was not scored on" in err and "--coverage" in err


def test_a_check_past_the_limit_leaves_the_others(check, monkeypatch):
    def too_large(net):
        raise LimitError("Too many markings.")

    monkeypatch.setattr(rulekit, "check_sound", too_large)
    _, data, err = check(STEP)
    assert (data["workflow_net"], data["sound"], data["free_choice"]) == (True, None, True)
    assert "Too many markings." in err


def test_log_flags_without_a_log_get_a_note(check):
    assert "Ignored --case: there is no --log." in check(STEP, "--case", "id")[2]


def test_control_characters_in_an_error_are_spelled_out(check):
    status, _, err = check(STEP, "--log", "\x1b[2Jlog\r.csv")
    assert status == 2 and "\\x1b[2Jlog\\r.csv" in err and "\x1b" not in err
