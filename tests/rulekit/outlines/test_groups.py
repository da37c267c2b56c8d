import pytest

from rulekit.conformance import score
from rulekit.nets.routing import bits
from rulekit.outlines.cases import Cases
from rulekit.outlines.compose import chain, flow, fork
from rulekit.outlines.edits import lone
from rulekit.outlines.groups import divide
from rulekit.outlines.nets import to_net
from rulekit.outlines.parts import assembled, part_cases
from rulekit.testing import play
from tests.rulekit.outlines.examples import NAMES


def block(n):
    """An activity, a choice between two, and another."""
    return flow([n, n + 1, n + 2, n + 3], [0b10, 0b1100, 0b10000, 0b10000, 1])


SOURCE = chain([0, fork([chain([block(1), 5]), chain([6, block(7)])], [0, 0]), 11])


def divided(noise):
    log = play(to_net(SOURCE, NAMES), 1000, 0, noise=noise)
    cases = Cases.of(log, 1000)
    return log, cases, divide(cases, cases.weights, 6)


@pytest.mark.parametrize("noise", [0, 0.2])
def test_concurrent_branches_are_groups_and_noise_hides_none(noise):
    _, _, groups = divided(noise)
    first, second, whole = sorted((bits(group.activities) for group in groups), key=max)
    assert first in [(1, 2, 3, 4), (1, 2, 3, 4, 5)]
    assert second in [(6, 7, 8, 9), (6, 7, 8, 9, 10)]
    assert whole == tuple(range(12))


def test_each_part_sees_only_its_own_visits_and_the_parts_make_the_whole():
    log, cases, groups = divided(0)
    own = [part_cases(cases, groups, group) for group in groups]
    assert [(c.labels, len(c.weights), c.frequency[-1]) for c in own[:2]] == [(5, 2, 1000)] * 2
    inner = {1: chain([block(0), 4]), 6: chain([0, block(1)])}
    outer = chain([0, fork([lone(2), lone(3)], [0, 0]), 1])
    whole = assembled(groups, [*(inner[g.members[0]] for g in groups[:2]), outer], 12)
    assert whole == SOURCE
    assert score(to_net(whole, NAMES), log).fitting == 1
