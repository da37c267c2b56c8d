"""An output that cannot be written costs neither the others nor the result."""

import errno
import json
import sys
from pathlib import Path

import pytest

import miner
from miner.cli import main
from miner.formats.read import read_net


@pytest.mark.parametrize("command", ["discover log.json --spec paper --json", "replay steps.json"])
def test_the_rest_is_written_and_printed(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("log.json").write_text('{"variants": [[1, ["a", "b"]]]}')
    result = miner.discover("log.json", spec="paper")
    result.save("steps.json")
    replace = Path.replace

    def on_a_full_disk(draft, target):
        if Path(target).name == "full.pnml":
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", on_a_full_disk)
    monkeypatch.setattr(sys, "argv", f"synthminer {command} -o full.pnml -o net.pnml".split())
    with pytest.raises(SystemExit) as stop:
        main()
    out, err = capsys.readouterr()
    assert stop.value.code == 2
    assert "Cannot write full.pnml: No space left" in err
    assert read_net("net.pnml") == result.net
    assert {path.name for path in tmp_path.iterdir()} == {"log.json", "steps.json", "net.pnml"}
    assert json.loads(out)["fitness"] == 1 if "--json" in command else "saved  net.pnml" in out
