import json
import sys
from itertools import islice
from random import Random

import attrs
import pytest

from rulekit import Derivation, InputError, Match, Net, Rule, abstraction, pattern
from rulekit.catalogue.registry import SHIPPED
from rulekit.derivation import Step
from rulekit.rules.match import Scope
from rulekit.testing.trials import subjects


def derived(seed, steps=12):
    """A derivation by shipped rules of all roles, chosen at random."""
    random, net, taken = Random(seed), Net.initial(), []
    while len(taken) < steps:
        rule = random.choice(list(SHIPPED.values()))
        scopes = map(Scope, subjects(rule.role, net))
        if found := [a for scope in scopes for a in islice(rule.applications(net, scope), 5)]:
            match, net = random.choice(found)
            taken.append(Step(rule.name, match))
    return Derivation(Net.initial(), "initial", tuple(taken), net)


FIRST = Match(transitions=["start"], places=["p1"], label="a")
ONE_STEP = Derivation(
    Net.initial(), "initial", (Step("abstraction", FIRST),), abstraction.apply(Net.initial(), FIRST)
)


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_derivation_replays_to_the_same_net_and_the_same_text(seed):
    derivation = derived(seed)
    loaded = Derivation.from_json(derivation.to_json())
    assert loaded == derivation
    assert loaded.to_json() == derivation.to_json()
    assert repr(loaded.replay()) == repr(derivation.net)
    assert len(list(loaded.nets())) == len(derivation.steps) + 1


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda data: data["steps"][0]["match"].update(label="b"), "changed after it was saved"),
        (lambda data: data["steps"].clear(), "changed after it was saved"),
        (lambda data: data["net"]["transitions"].popitem(), "changed after it was saved"),
        (lambda data: data.update(version=2), "version 2"),
        (lambda data: data.update(format="other"), "no derivation"),
        (lambda data: data.pop("sha256"), "damaged"),
    ],
)
def test_an_edited_file_is_refused(edit, message):
    data = json.loads(ONE_STEP.to_json())
    edit(data)
    with pytest.raises(InputError, match=message):
        Derivation.from_json(json.dumps(data))


@pytest.mark.parametrize("text", ["", "[1]", b"\xff\xfe\x00", ONE_STEP.to_json()[:-20]])
def test_a_damaged_file_is_refused(text):
    with pytest.raises(InputError, match="derivation"):
        Derivation.from_json(text)


def step(rule="abstraction", **changes):
    return {"steps": (Step(rule, Match(**vars(FIRST) | changes)),)}


@pytest.mark.parametrize(
    ("forgery", "message"),
    [
        (step(transitions=["end"]), r"Step 1 \(abstraction\) does not apply"),
        (step(label="b"), "do not give the net"),
        (step(places=7), "cannot read"),
        (step("skip"), "cannot read"),
        ({"steps": ()}, "do not give the net"),
        ({"start": Net.initial().add_transition("p1", "p2")}, "The start net fails"),
    ],
)
def test_a_forgery_with_a_valid_checksum_fails_in_replay(forgery, message):
    forged = Derivation.from_json(attrs.evolve(ONE_STEP, **forgery).to_json())
    with pytest.raises(InputError, match=message):
        forged.replay()


def test_a_rule_is_handed_in_and_never_imported(tmp_path, monkeypatch):
    (tmp_path / "own_rules.py").write_text("from rulekit import abstraction as mine")
    monkeypatch.syspath_prepend(tmp_path)
    derivation = Derivation.from_json(attrs.evolve(ONE_STEP, **step("own_rules:mine")).to_json())
    with pytest.raises(InputError, match="never loads code"):
        derivation.replay()
    assert "own_rules" not in sys.modules
    assert derivation.replay([pattern("own_rules:mine", abstraction)]) == ONE_STEP.net


def test_replay_checks_the_guarantee_even_if_the_rule_promises_nothing():
    class DeadEnd(Rule):
        name = "dead-end"
        invariants = ()

        def matches(self, net, scope):
            yield Match()

        def apply(self, net, match):
            return net.add_transition("p1", "p2")

    net = DeadEnd().apply(Net.initial(), Match())
    with pytest.raises(InputError, match=r"Step 1.*no path to the sink"):
        attrs.evolve(ONE_STEP, net=net, **step("dead-end")).replay([DeadEnd()])
