"""The statistics, against enumeration, simulation and formulas that use no scipy."""

from itertools import permutations, product
from math import erfc, sqrt
from random import Random
from statistics import fmean

import numpy as np
import pytest

from miner.bench import statistics
from miner.bench.comparisons import Comparisons, RankTest
from miner.bench.standings import Standings
from tests.miner.bench.tables import compared, runs


def mid_ranks(values):
    return [sum(v < own for v in values) + (values.count(own) + 1) / 2 for own in values]


def by_every_sign(differences):
    unequal = [d for d in differences if d]
    ranks = np.array(mid_ranks([abs(d) for d in unequal]))
    signs = np.array(list(product((-1, 1), repeat=len(unequal))))
    return np.mean(abs(signs @ ranks) >= abs(np.sign(unequal) @ ranks))


@pytest.mark.parametrize("seed", range(8))
def test_wilcoxons_p_is_the_share_of_sign_patterns_that_are_as_extreme(seed):
    random = Random(seed)
    tied = [random.randint(-2, 4) for _ in range(6 + seed)]
    distinct = [random.gauss(0.5, 1) for _ in range(7 + seed)]
    for differences in (tied, distinct, [0] * 30 + distinct[:5]):
        assert statistics.wilcoxon(differences) == pytest.approx(by_every_sign(differences))


def test_wilcoxons_p_is_exact_for_many_ties():
    differences = [1, 1, -1, 2, 2, 2, -2, 3, 3, 4, -4, 5, 5, 6, 7, 7]
    assert statistics.wilcoxon(differences) == pytest.approx(by_every_sign(differences))
    assert statistics.wilcoxon([1] * 11 + [-1] * 3) == pytest.approx(2 * 470 / 2**14)
    assert statistics.wilcoxon([0, 0]) == statistics.wilcoxon([1, -1]) == 1


def test_hundreds_of_differences_get_the_normal_curve():
    assert statistics.wilcoxon([1] * 330 + [-1] * 270) == pytest.approx(erfc(60 / sqrt(1200)))


def test_holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order():
    assert statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert statistics.holm([0.7, 0.6]) == [1, 1]


def test_the_interval_is_that_of_all_resamples():
    differences = [0.31, -0.12, 0.05, 0.27, 0.5, 0.02]
    means = sorted(map(fmean, product(differences, repeat=6)))
    exact = means[len(means) // 40], means[-len(means) // 40]
    assert statistics.interval(differences) == pytest.approx(exact, abs=0.006)
    assert statistics.interval(differences) == statistics.interval(differences[::-1])


@pytest.mark.parametrize(("most", "error"), [(10**6, 1e-9), (0, 0.004)])
def test_friedmans_p_is_the_share_of_deals_that_are_as_uneven(monkeypatch, most, error):
    monkeypatch.setattr(statistics, "_MOST_SUMS", most)
    random = Random(1)
    scores = {m: [random.randint(0, 3) + lead for _ in range(6)] for lead, m in enumerate("abc")}
    on_logs = [mid_ranks([-s for s in row]) for row in zip(*scores.values(), strict=True)]
    means = [fmean(own) for own in zip(*on_logs, strict=True)]
    test = compared(scores).rank_test
    assert test.ranks == pytest.approx(dict(zip("abc", means, strict=True)))
    spreads = np.square(np.sum(list(product(*map(permutations, on_logs))), axis=1)).sum(axis=1)
    assert test.p == pytest.approx(np.mean(spreads >= spreads[0]), abs=error)
    assert 0.01 < test.p < 0.5


def test_friedmans_test_of_two_miners_is_the_sign_test():
    assert compared({"a": [1] * 7, "b": [0] * 6 + [1]}).rank_test.p == 2 / 2**6


@pytest.mark.parametrize("miners", [2, 4, 9])
def test_equal_miners_span_the_critical_difference_once_in_twenty(miners):
    logs = 150
    ranks = np.random.default_rng(0).random((3000, logs, miners)).argsort()
    spans = np.ptp(ranks.mean(axis=1), axis=1)
    share = np.mean(spans > statistics.critical_difference(miners, logs))
    assert share == pytest.approx(0.05, abs=0.015)


def test_a_bar_joins_miners_that_are_not_told_apart():
    ranks = dict(zip("abcde", [1.0, 2.5, 3.0, 3.6, 4.9], strict=True))
    assert RankTest(ranks, 20, 0.01, 1.4).groups() == [(2.5, 3.6), (3.6, 4.9)]
    assert RankTest(ranks, 20, 0.2, 1.4).groups() == [(1.0, 4.9)]


def test_each_pair_is_tested_and_the_pairs_of_a_measure_are_corrected_together():
    random = Random(0)
    scores = {
        m: [lead + random.random() for _ in range(8)]
        for m, lead in {"a": 0, "b": 0.1, "c": 2}.items()
    }
    found = compared(scores)
    ab, ac, bc = found.rows
    differences = [a - b for a, b in zip(scores["a"], scores["b"], strict=True)]
    assert (ab.miner, ab.against, ab.difference) == ("a", "b", pytest.approx(fmean(differences)))
    assert ab.low < ab.difference < ab.high
    assert ab.p == ab.p_uncorrected == pytest.approx(by_every_sign(differences))
    assert ac.p == bc.p == 3 * 2 / 2**8
    assert (ac.wins, ac.losses, ac.winner, ab.winner, ac.note) == (0, 8, "c", None, "")
    assert "c beats 2 and loses to 0" in found.verdict()
    assert found.caveats() == []
    few = compared(scores, baseline="b")
    assert [(row.miner, row.against) for row in few.rows] == [("a", "b"), ("c", "b")]
    assert few.rows[1].p == 2 * 2 / 2**8
    assert "b beats 0 and loses to 1" in few.verdict()


def test_seeds_add_no_samples():
    scores = {"a": [0.9, 0.8, 0.7, 0.95, 0.6], "b": [0.5, 0.7, 0.4, 0.3, 0.55]}
    found = compared(scores, seeds=16)
    [row] = found.rows
    assert row.to_dict() == pytest.approx(compared(scores).rows[0].to_dict())
    assert (row.logs, row.p, row.p_uncorrected, found.rank_test) == (5, None, None, None)
    assert "Too few logs" in row.note
    assert "Too few logs" in found.caveats()[0]
    assert found.standings.ranks() == {"a": [1] * 5, "b": [2] * 5}


def test_it_says_when_no_test_could_have_found_anything():
    found = compared({m: [lead + i / 10 for i in range(6)] for lead, m in enumerate("abc")})
    assert [row.p for row in found.rows] == [3 * 2 / 2**6] * 3
    assert "none of 3 comparisons" in found.caveats()[0]


def test_a_log_without_a_value_of_both_is_no_pair():
    found = compared({"a": [0.5] * 7, "b": [None] * 6 + [0.9], "c": [0.6] + [...] * 6})
    ab, _, bc = found.rows
    assert (ab.logs, ab.difference, ab.low, ab.p) == (1, pytest.approx(-0.4), None, None)
    assert (bc.logs, bc.difference) == (0, None)
    assert found.rank_test.ranks == pytest.approx({"a": 8 / 7, "b": 13 / 7})
    assert found.standings.leaders("f1") == ["a"]


def test_equal_miners_do_not_differ_by_rounding():
    found = compared({"a": [0.1 + 0.2] * 9, "b": [0.3] * 9, "c": [0.3] * 9})
    assert {(row.ties, row.p) for row in found.rows} == {(9, 1)}
    assert found.rank_test.p == 1


def test_less_can_be_better_on_any_scale():
    rows = runs({"a": [1] * 6, "b": [1] * 6})
    for number, row in enumerate(rows, 1):
        row["bits"] = row["mine"] = number * 1e-12
    for measure, minimise, winner in [
        ("bits", [], "a"),
        ("mine", [], "b"),
        ("mine", ["mine"], "a"),
    ]:
        found = Comparisons(Standings(rows, 0, measure, ["mine"], minimise))
        assert found.rows[0].winner == found.reference == winner
