"""The wheel, away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_wheel_mines_with_its_shipped_specs_and_says_that_it_compiles(tmp_path):
    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done

    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    specs = python("-c", "from miner.spec.plugins import shipped_folder; print(shipped_folder())")
    assert Path(specs.stdout.strip()).is_relative_to(tmp_path / "site")
    mined = python("-m", "miner", "discover", "--spec", "paper", "--json", "-o", "report.html")
    assert json.loads(mined.stdout)["f1"] == 1
    assert "Compiling" in mined.stderr
    assert "orderings" in python("-m", "miner", "list").stdout
