"""Rewrites that are known to be right or wrong get that verdict."""

import pytest

from rulekit import rewrite
from rulekit.testing import assert_rule_on, verify
from tests.rulekit.proofs.examples import RIGHT, WRONG, built


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_rewrite_is_proved(name):
    verdict = verify(built(name), examples=3)
    assert (verdict.verdict, verdict.passed, verdict.stopped) == ("proved", True, None)
    assert verdict.applications


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_rewrite_has_no_proof_and_is_refuted(name):
    rule = built(name)
    verdict = verify(rule)
    assert (verdict.verdict, verdict.proof, rule.proven) == ("refuted", None, False)
    assert verdict.stopped
    found = verdict.counterexample
    with pytest.raises(AssertionError, match=found.invariant):
        assert_rule_on(rule, found.net, found.scope)


def test_a_rewrite_that_is_sound_only_by_its_condition_is_tested():
    guarded = rewrite(
        "guarded",
        *WRONG["wait-behind"],
        where=lambda net, match: net.cluster(match.O[0]).places == match.O,
    )
    verdict = verify(guarded, examples=3)
    assert (verdict.verdict, verdict.passed, guarded.proven) == ("tested", True, False)
    assert "no law leads from one to the other" in verdict.stopped


def test_a_rewrite_that_forgets_a_place_is_told_why_it_never_applies():
    verdict = verify(rewrite("forgetful", "t: I -> O", "t: I -> p; x[new]: p -> I"), examples=1)
    assert (verdict.verdict, verdict.passed) == ("tested", False)
    assert "O is on the left only" in verdict.reason
