"""Taking a log apart."""

import pytest

from rulekit import Log
from rulekit.logs.groups import swaps
from rulekit.logs.parts import parts
from rulekit.testing import play
from tests.rulekit.oracles import net_of

BRANCHES = net_of(
    "a=a: source > p q; b=b: p > p1; c=c: p1 > p2; d=d: p1 > p2; e=e: p2 > p3; f=f: p3 > r;"
    "g=g: q > q1; h=h: q1 > q2; i=i: q2 > q3; j=j: q2 > q3; k=k: q3 > s; l=l: r s > sink"
)


@pytest.mark.parametrize("noise", [0, 0.2])
def test_concurrent_branches_are_parts_and_noise_hides_none(noise):
    *inner, outer = parts(play(BRANCHES, 1000, 0, noise=noise), 6)
    first, second = sorted("".join(part.log.activities) for part in inner)
    assert first in ("bcde", "bcdef") and second in ("ghij", "hijk", "ghijk")
    kept = set("abcdefghijkl").difference(first, second)
    assert set(outer.log.activities) == kept | {part.stand_in for part in inner}


def test_each_part_sees_only_its_own_visits():
    found = {part.stand_in: part.log for part in parts(play(BRANCHES, 1000, 0), 6)}
    shown = {name: {"".join(trace) for trace, _ in log.variants} for name, log in found.items()}
    assert shown == {"b": {"bcef", "bdef"}, "g": {"ghik", "ghjk"}, "a": {"abgl", "agbl"}}
    assert [log.cases for log in found.values()] == [1000] * 3


def test_a_log_without_sure_causes_has_no_parts():
    assert parts(Log(["ab", "ba"]), 6) == []


def test_swaps_count_the_rarer_order_both_ways():
    assert swaps(Log(["abc"] * 3 + ["acb"])) == 2 / 12
