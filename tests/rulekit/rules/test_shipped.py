"""Every shipped rule, whatever its role, on random nets."""

from itertools import islice

import pytest
from hypothesis import settings

from rulekit import Match, Role, Scope
from rulekit.catalogue.registry import SHIPPED
from rulekit.nets import check_sound_by_rank, check_sound_by_states
from rulekit.testing import random_net, rule_machine, verify
from rulekit.testing.trials import random_trials
from tests.rulekit.oracles import is_free_choice, traces, woflan_says_sound

every_rule = pytest.mark.parametrize("rule", SHIPPED.values(), ids=SHIPPED)


def applications(rule, count):
    found = (
        (net, after)
        for number in range(1000)
        for net, scope in random_trials(rule.role, 1, number)[:1]
        for _, after in islice(rule.applications(net, scope), 0, 6, 2)
    )
    return list(islice(found, count))


@every_rule
def test_it_passes_verification_with_fifty_applications(rule):
    verdict = verify(rule)
    assert verdict.passed, verdict.counterexample or verdict.reason
    assert verdict.applications >= 50


@every_rule
def test_it_passes_on_every_small_net(rule):
    verdict = verify(rule, examples=1, exhaustive=8)
    assert verdict.passed, verdict.counterexample or verdict.reason


@every_rule
def test_the_state_space_the_rank_theorem_and_woflan_all_accept_its_nets(rule):
    nets = [after for _, after in applications(rule, 20)]
    for net in nets:
        assert is_free_choice(net)
        assert check_sound_by_states(net) is check_sound_by_rank(net) is None
    assert woflan_says_sound(sorted(nets, key=lambda net: len(net.nodes))[len(nets) // 2])


@pytest.mark.parametrize(
    "name", [n for n in SHIPPED if SHIPPED[n].role in (Role.REDUCE, Role.PREPARE)]
)
def test_a_rule_that_tidies_keeps_the_traces(name):
    pairs = applications(SHIPPED[name], 20)
    assert pairs
    for before, after in pairs:
        assert before != after
        assert traces(before, 4) == traces(after, 4)


TestInterleaved = rule_machine().TestCase
TestInterleaved.settings = settings(max_examples=15, stateful_step_count=15)


@pytest.mark.parametrize(
    ("name", "basic"), [("silent-split", "abstraction"), ("silent-join", "dual-abstraction")]
)
def test_a_preparation_has_the_matches_and_nets_of_the_basic_rule(name, basic):
    """Derivations store those matches, so this is what lets the released ones replay."""
    rule, count = SHIPPED[name], 0
    for net in (random_net(seed) for seed in range(20)):
        wide = [(t, net.wiring[t][2 if name == "silent-split" else 1]) for t in net.transitions]
        matches = [
            Match(transitions=[t], places=places, label=None)
            for t, places in wide
            if net.label(t) and len(places) > 1
        ]
        expected = [(match, SHIPPED[basic].apply(net, match)) for match in matches]
        assert list(rule.applications(net, Scope())) == expected
        assert all(not rule.objection(net, m) and rule.apply(net, m) == n for m, n in expected)
        count += len(matches)
    assert count > 10
