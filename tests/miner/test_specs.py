"""Spec files, the options that override them, and installed plug-ins."""

import pytest

import miner
import rulekit
from miner.spec.declarations import shipped
from rulekit import InputError, Log, Role
from strategies import CausalPaths, FBeta

MINE = """
class Backwards:
    def __init__(self, first=None):
        self.first = first

    def order(self, log):
        return sorted(log.activities, key=lambda a: (a == self.first, a), reverse=True)
"""


def spec(folder, text, name="mine.toml"):
    (folder / name).write_text(text)
    return folder / name


def test_the_shipped_specs():
    assert list(shipped("miners")) == ["default", "f1", "fast", "paper", "thorough"]
    assert all(miner.load_spec(name).description for name in shipped("miners"))
    adding = [r for r in miner.load_spec("paper").rules if r.role in (Role.INSERT, Role.PATTERN)]
    assert tuple(adding) == rulekit.STANDARD


def test_a_spec_extends_another_and_options_override_both(tmp_path):
    spec(tmp_path, 'version = 1\nmin_fitness = 0.5\nselection = { use = "f-beta", beta = 3 }', "a")
    path = spec(tmp_path, 'version = 1\nextends = "a"\nremove_rules = ["skip"]')
    loaded = miner.load_spec(path, causal_threshold=0.4)
    assert (loaded.min_fitness, loaded.selection) == (0.5, FBeta(3))
    assert loaded.pruning == CausalPaths(0.4)
    assert rulekit.skip not in loaded.rules
    assert miner.load_spec(loaded, min_fitness=0).min_fitness == 0


def test_code_is_named_from_the_folder_of_the_spec(tmp_path):
    spec(tmp_path, MINE, "own.py")
    path = spec(tmp_path, 'version = 1\nordering = { use = "own.py:Backwards", first = "b" }')
    assert miner.discover(Log(["abc"]), spec=path).order == ("b", "c", "a")


def test_code_is_named_by_module_and_by_entry_point(tmp_path, monkeypatch):
    spec(tmp_path, MINE, "their_orderings.py")
    (info := tmp_path / "theirs-1.dist-info").mkdir()
    spec(info, "Name: theirs\nVersion: 1", "METADATA")
    spec(info, "[synthminer.ordering]\nbackwards = their_orderings:Backwards", "entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("their_orderings:Backwards", "backwards"):
        assert miner.discover(Log(["abc"]), spec="paper", ordering=name).order == ("c", "b", "a")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spec_saved_on_windows(tmp_path, encoding):
    (path := tmp_path / "a.toml").write_bytes("version = 1\r\nmin_fitness = 1\r\n".encode(encoding))
    assert miner.load_spec(path).min_fitness == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min_fitnes = 1", "Did you mean 'min_fitness'"),
        ("min_fitness = 1.5", "from 0 to 1"),
        ("min_fitness = nan", "from 0 to 1"),
        ('min_fitness = "high"', "must be a number"),
        ('ordering = "bsf"', "Did you mean 'bfs'"),
        ('add_rules = ["weav"]', "Did you mean 'weave'"),
        ('add_rules = "weave"', "must be a list"),
        ("add_rules = [1]", "not a rule"),
        ('remove_rules = ["skp"]', "Did you mean 'skip'"),
        ('pruning = { use = "causal", treshold = 1 }', "Did you mean 'threshold'"),
        ("pruning = { threshold = 1 }", "needs a name"),
        ("selection = 3", "needs a method `rank`"),
        ('search = { use = "portfolio", members = ["gredy"] }', "Did you mean 'greedy'"),
        ('search = { use = "portfolio", members = "greedy" }', "Expected a list"),
        ('search = { use = "beam", width = 0 }', "1 or more"),
        ('scorer = "exakt"', "Did you mean 'exact'"),
        ('extends = "mine.toml"', "extends itself"),
        ('extends = "defualt"', "Did you mean 'default'"),
        ('ordering = "missing.py:X"', "missing.py"),
        ("search = ", "not valid TOML"),
    ],
)
def test_a_faulty_spec_names_the_file_and_the_remedy(tmp_path, text, message):
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        miner.load_spec(spec(tmp_path, f"version = 1\n{text}"))


@pytest.mark.parametrize(("text", "message"), [("", "no version"), ("version = 2", "version 2")])
def test_a_spec_needs_a_known_version(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        miner.load_spec(spec(tmp_path, text))
