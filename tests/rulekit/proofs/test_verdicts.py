"""Rewrites that are known to be right or wrong get that verdict."""

import pytest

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
