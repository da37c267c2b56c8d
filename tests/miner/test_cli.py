"""The commands, as a script sees them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from miner.cli import main
from miner.formats.write import render
from tests.rulekit.oracles import net_of

MEASURES = {"fitness", "precision", "f1", "end_precision", "support", "sound", "free_choice"}
MEASURES |= {"flows", "deviations"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with log.json, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    variants = [[9, list("abcd")], [7, list("acbd")], [4, list("aed")], [1, list("abbcd")]]
    Path("log.json").write_text(json.dumps({"variants": variants}))

    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["synthminer", *arguments.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def test_discover_check_replay_and_improve(run):
    status, out, err = run("discover log.json --spec paper -o a.pnml -o a.json -o a.svg --json")
    found = json.loads(out)
    assert (status, err) == (0, "")
    assert found.keys() >= MEASURES | {"order", "stop_reason"}
    assert found["seconds"].keys() == {"read", "search"}
    status, out, _ = run("check a.pnml --log log.json --json")
    assert status == 0
    assert {key: json.loads(out)[key] for key in MEASURES} == {key: found[key] for key in MEASURES}
    assert run("replay a.json -o b.pnml")[0] == 0
    assert Path("a.pnml").read_bytes() == Path("b.pnml").read_bytes()
    status, out, _ = run("improve a.pnml log.json --spec paper --json")
    assert (status, json.loads(out)["f1"]) == (0, found["f1"])


def test_without_a_log_the_running_example_is_mined(run):
    status, out, _ = run("discover --spec paper")
    assert status == 0
    assert "running example" in out
    assert "F1         1.0000" in out


@pytest.mark.parametrize("command", ["discover", "improve given.pnml"])
def test_the_summary_shows_what_each_rule_did_on_request(run, command):
    net = net_of("start: source > p; a=a: p > q; end: q > sink")
    Path("given.pnml").write_bytes(render(net, ".pnml"))
    command += " log.json --spec paper"
    assert "matched" not in run(command)[1]
    rules = json.loads(run(f"{command} --rules --json")[1])["rules"]
    status, out, _ = run(f"{command} --rules")
    table, _, idle = out.split("\n\n")[1].partition("Never matched:")
    titles, *rows = (line.replace(",", "").split() for line in table.splitlines())
    assert (status, titles) == (0, ["rule", "matched", "scored", "kept", "gain"])
    shown = {name: dict(zip(titles[1:], map(float, cells), strict=True)) for name, *cells in rows}
    shown |= {name.strip(",."): dict.fromkeys(titles[1:], 0) for name in idle.split()}
    assert shown == {name: pytest.approx(account, abs=1e-4) for name, account in rules.items()}


def test_flags_override_the_spec(run):
    found = json.loads(
        run("discover log.json --spec paper --ordering e,d --min-fitness 1 --json")[1]
    )
    assert (found["order"][:2], found["fitness"]) == (["e", "d"], 1)


def test_check_fails_with_a_witness(run):
    net = net_of("start: source > p; a=a: p > q; b=b: p > r; end: q r > sink")
    Path("bad.pnml").write_bytes(render(net, ".pnml"))
    status, out, err = run("check bad.pnml --log log.json --json")
    found = json.loads(out)
    assert (status, found["sound"], found["free_choice"]) == (1, False, True)
    assert found["witness"]["sequence"] == ["start", "a"]
    assert "no score" in err


def test_list_names_everything(run):
    found = json.loads(run("list --json")[1])
    assert {"paper", "default"} <= found["specs"].keys()
    assert all(text for group in found.values() for text in group.values())
    assert "dual-abstraction" in run("list")[1]


def test_a_tampered_derivation_is_refused(run):
    run("discover log.json --spec paper -o a.json")
    Path("a.json").write_text(Path("a.json").read_text().replace('"b"', '"z"'))
    status, _, err = run("replay a.json -o a.pnml")
    assert (status, Path("a.pnml").exists()) == (2, False)
    assert "changed after it was saved" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("discover nothing.xes", "nothing.xes"),
        ("discover broken.xes", "broken.xes"),
        ("discover empty.json", "empty.json"),
        ("discover log.json --min-fitness 1.5", "from 0 to 1"),
        ("discover log.json --min-fitness -1", "from 0 to 1"),
        ("discover log.json --causal-threshold 2", "from 0 to 1"),
        ("discover log.json --jobs 0", "jobs"),
        ("discover log.json --time-limit -1", "time_limit"),
        ("discover log.json --spec fats", "Did you mean 'fast'"),
        ("discover log.json --ordering bsf", "Did you mean 'bfs'"),
        ("discover log.json -o log.json", "overwrite the input"),
        ("discover log.json -o net.pnm", "Did you mean '.pnml'"),
        ("discover log.json -o no/net.pnml", "no folder"),
        ("check log.json", "log.json"),
        ("replay log.json", "no derivation"),
        ("replay nothing.json", "nothing.json"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, arguments, message):
    Path("broken.xes").write_text("<log><trace>")
    Path("empty.json").write_text('{"variants": []}')
    before = Path("log.json").read_bytes()
    status, out, err = run(arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert Path("log.json").read_bytes() == before


def test_the_same_bytes_under_any_hash_seed_and_number_of_cores(run):
    for jobs in ("1", "2"):
        outputs = [f"-o{jobs}.{suffix}" for suffix in ("pnml", "json", "html")]
        command = [sys.executable, "-m", "miner", "discover", "log.json", "--jobs", jobs, *outputs]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": jobs}, check=True)
    for suffix in ("pnml", "json", "html"):
        assert Path(f"1.{suffix}").read_bytes() == Path(f"2.{suffix}").read_bytes()


def test_help_loads_no_library():
    code = "import sys, miner.cli; print({'rulekit', 'numpy', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
