"""Specs, experiments and derivations have limits, as logs do."""

import hashlib
import json
from types import SimpleNamespace

import pytest

from miner.bench.experiment import load_experiment
from miner.formats.read import limits
from miner.formats.read.documents import read_derivation, toml_table
from miner.spec.files import load_spec
from rulekit import Derivation, InputError, LimitError, Match, Net
from rulekit.derivation import Step

PAST_A_LIMIT = {
    "large": ("# " + "x" * (1 << 20), "1,048,576 bytes"),
    "lists": ("ordering = " + "[" * 60 + "]" * 60, "50 levels"),
    "lists past Python's stack": ("ordering = " + "[" * 100_000, "50 levels"),
    "tables": ("search = " + '{use = "refine", start = ' * 60 + "1" + "}" * 60, "50 levels"),
    "dotted key": ("search" + ".start" * 150_000 + " = 1", "50 levels"),
    "quoted dotted key": ("search = {" + '\'a\' . "b\\"" .' * 50_000 + "c = 1}", "50 levels"),
    "header": ("[search" + ".start" * 150_000 + "]", "50 levels"),
}


@pytest.mark.parametrize("load", [load_spec, load_experiment])
@pytest.mark.parametrize("kind", PAST_A_LIMIT)
def test_a_huge_or_deep_declaration_is_refused(save, load, kind):
    text, limit = PAST_A_LIMIT[kind]
    with pytest.raises(LimitError, match=f"deep.toml: Past the limit of {limit}"):
        load(save(f"version = 1\n{text}\n", "deep.toml"))


def test_a_line_of_many_sentences_is_no_deep_key():
    text = "It mines well. " * 100
    assert toml_table(f'description = "{text}"') == {"description": text}


def test_a_long_chain_of_specs_is_refused(save):
    save("version = 1\nmin_fitness = 0.5", "0.toml")
    paths = [save(f'version = 1\nextends = "{n}.toml"', f"{n + 1}.toml") for n in range(60)]
    assert load_spec(paths[20]).min_fitness == 0.5
    with pytest.raises(LimitError, match="specs that extend one another"):
        load_spec(paths[-1])


@pytest.mark.parametrize(
    ("name", "why"),
    [("x" * 300, "Unknown spec"), ("x" * 300 + ".toml", "the path"), ("\0.toml", "the path")],
    ids=["long name", "long file name", "null"],
)
def test_extending_what_can_be_no_file_is_refused(save, name, why):
    with pytest.raises(InputError, match=why):
        load_spec(save(f"version = 1\nextends = {json.dumps(name)}", "odd.toml"))


@pytest.mark.parametrize("depth", [60, 100_000])
def test_a_deep_derivation_is_refused(save, depth):
    with pytest.raises(LimitError, match=r"steps.json: Past the limit of 50 levels"):
        read_derivation(save("[" * depth + "]" * depth, "steps.json"))


@pytest.mark.parametrize("limit", ["WHOLE", "STEPS", "NODES"])
def test_a_large_derivation_is_refused(save, monkeypatch, limit):
    derivation = Derivation(Net.initial(), "initial net", (), Net.initial())
    path = save(derivation.to_json(), "steps.json")
    assert read_derivation(path) == derivation
    monkeypatch.setattr(limits, limit, lowered := getattr(limits, limit)._replace(most=-1))
    with pytest.raises(LimitError, match=lowered.what):
        read_derivation(path)


@pytest.mark.parametrize("content", [b"", b"\xff{", b"9" * 5000, json.dumps({"format": 1})])
def test_what_is_no_derivation_is_refused_with_its_name(save, content):
    with pytest.raises(InputError, match=r"steps\.json: .*derivation"):
        read_derivation(save(content, "steps.json"))


@pytest.mark.parametrize(
    ("start", "steps", "why"),
    [
        (Net({"t": (None, ["source"], ["sink"])}, sink=None), (), "damaged"),
        (Net({"t": (7, ["source"], ["sink"])}), (), "damaged"),
        (Net.initial(), (Step("unpack", Match(pair=("a",))),), "its rule cannot read"),
    ],
)
def test_a_derivation_of_the_wrong_shape_is_refused(start, steps, why):
    data = json.loads(Derivation(Net.initial(), "", steps, Net.initial()).to_json())
    data["start"] = {"transitions": dict(start.wiring), "sink": start.sink}
    del data["sha256"]
    data["sha256"] = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
    unpack = SimpleNamespace(name="unpack", objection=lambda _, match: dict([match.pair]))
    with pytest.raises(InputError, match=why):
        Derivation.from_json(json.dumps(data)).replay([unpack])
