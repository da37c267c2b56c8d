"""The engine: the paper's method, its records, its guards and its budgets."""

import json

import pytest

import miner
import rulekit
from miner.api.example import RUNNING_EXAMPLE
from rulekit import InputError, Invariant, Log, Match, Role, Rule, RuleError
from rulekit.conformance.exact import ExactScorer
from rulekit.testing import play, random_net
from strategies import Greedy

ORDERINGS = ["frequency", "bfs", "bfs-start", "dfs", "dfs-start"]


def test_the_running_example_gives_the_non_block_net():
    result = miner.discover(RUNNING_EXAMPLE, spec="paper")
    assert result.order == tuple("hgdfceba")
    assert (result.score.fitness, result.score.precision) == (1, 1)
    assert [step.activity for step in result.iterations] == list(result.order)
    assert sum(step.candidates for step in result.iterations) == result.candidates
    assert min(step.share for step in result.iterations) < 1
    for step in result.iterations:
        assert all(other.score.f1 <= step.score.f1 for other in step.runners_up)
        assert set(step.region or ()) <= set(step.before.nodes)
    assert json.loads(json.dumps(result.to_dict()))["stop_reason"] == "complete"


@pytest.mark.parametrize(
    ("name", "published"),
    [("helpdesk", 0.9785), ("traffic", 0.9604), ("hospital", 0.9611), ("bpic2017a", 0.9928)],
)
def test_the_best_ordering_reaches_the_published_score(shared, name, published):
    log = shared / f"logs/paper_{name}.json"
    best = max(miner.discover(log, spec="paper", ordering=o).score.f1 for o in ORDERINGS)
    assert best >= published - 0.005


class Unbounded(ExactScorer):
    def score(self, net, wanted=None, allowance=None):
        return super().score(net)


def test_bounds_never_change_the_winner():
    for seed in range(8):
        log = play(random_net(seed, activities=6), 2000 if seed < 2 else 40, seed, noise=0.4)
        bounded = miner.discover(log, spec="paper")
        assert bounded.derivation == miner.discover(log, spec="paper", scorer=Unbounded).derivation


def test_the_pm4py_scorer_plugs_into_the_same_seam():
    log = {("a", "b"): 3, ("a",): 2}
    slow = miner.discover(log, spec="paper", scorer="pm4py")
    assert slow.net == miner.discover(log, spec="paper").net


def test_the_number_of_cases_costs_nothing():
    many = {trace: 1000 * count for trace, count in RUNNING_EXAMPLE.items()}
    spent = []

    class Metered:
        def search(self, engine, state):
            state = Greedy().search(engine, state)
            spent.append(engine.work)
            return state

    first, second = (
        miner.discover(log, spec="paper", pruning="none", search=Metered())
        for log in (RUNNING_EXAMPLE, many)
    )
    assert first.derivation == second.derivation
    assert spent[0] > 0
    assert spent[1] == pytest.approx(spent[0], rel=0.01)


class Nowhere:
    def region(self, net, log, activity):
        return ()


def test_an_empty_region_is_widened_and_no_rule_falls_through():
    widened = miner.discover(Log(["ab"]), spec="paper", pruning=Nowhere())
    assert [(i.widened, i.fell_through) for i in widened.iterations] == [(True, False)] * 2
    fallen = miner.discover(Log(["ab", "bba"]), spec="paper", rules=[], min_fitness=1)
    assert all(step.fell_through for step in fallen.iterations)
    assert fallen.score.fitness == 1


def test_budgets_say_when_they_bite_and_cost_no_guarantee():
    for budget in ({"max_matches": 1}, {"max_scoring_work": 1e-6}):
        result = miner.discover(RUNNING_EXAMPLE, spec="paper", **budget)
        assert any(next(iter(budget)) in note for note in result.notes)
        assert result.score.fitness >= 0.95
    assert miner.discover(RUNNING_EXAMPLE, spec="paper").notes == ()


class Forks(Rule):
    """Unsound: the activity leaves its input token behind."""

    name = "forks"

    def matches(self, net, scope):
        for p in scope.places(net):
            yield Match(place=p, label=scope.activity)

    def apply(self, net, match):
        return net.add_transition([match.place], [match.place, net.sink], match.label)


class Boasts(Forks):
    name, proven = "boasts", True


class Silent(Forks):
    name, invariants = "silent", ()

    def apply(self, net, match):
        return net.add_transition([match.place], [match.place])


class Crashes(Forks):
    name = "crashes"

    def apply(self, net, match):
        return net.label("nothing")


class Forgets(Forks):
    name = "forgets"

    def apply(self, net, match):
        net.add_transition([match.place], [match.place], match.label)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Forks, r"'forks' broke the invariant .* at Match\(place='p1'"),
        (Boasts, r"'boasts' broke the invariant .* at Match\(place='p1'"),
        (Silent, "'silent' inserts, but added no transition"),
        (Crashes, "'crashes' failed: KeyError"),
        (Forgets, "'forgets' returned None"),
    ],
)
def test_a_faulty_rule_is_named(rule, message):
    with pytest.raises(RuleError, match=message):
        miner.discover(Log(["a"]), spec="paper", rules=[rule()], min_fitness=0)


def test_an_invariant_of_the_users_own_is_checked_on_the_net_kept():
    small = Invariant("small", lambda before, after: len(after.transitions) < 4)
    rule = rulekit.pattern("small-steps", rulekit.abstraction, invariants=[small])
    with pytest.raises(RuleError, match="'small-steps' broke the invariant 'small'"):
        miner.discover(Log(["ab"]), spec="paper", rules=[rule])


def test_a_reduction_that_never_ends_is_named():
    class Idle(Rule):
        name, role = "idle", Role.REDUCE

        def matches(self, net, scope):
            yield Match()

        def apply(self, net, match):
            return net

    with pytest.raises(RuleError, match=r"'idle' .* never ends"):
        miner.discover(Log(["a"]), spec="paper", add_rules=[Idle()])


def test_strategies_that_break_their_protocol_are_named():
    class Short:
        def order(self, log):
            return ["a"]

    class Elsewhere:
        def region(self, net, log, activity):
            return ["nowhere"]

    class Lazy:
        def search(self, engine, state):
            return state

    for kind, strategy in (("ordering", Short), ("pruning", Elsewhere), ("search", Lazy)):
        with pytest.raises(rulekit.SynthminerError, match=strategy.__name__):
            miner.discover(Log(["ab"]), spec="paper", **{kind: strategy()})


@pytest.mark.parametrize("spec", ["paper", "f1", "default"])
def test_with_no_time_there_is_still_a_net(spec):
    result = miner.discover(RUNNING_EXAMPLE, spec=spec, time_limit=0)
    assert result.stop_reason == "time-limit"
    assert result.score.fitness >= 0.95
    assert result.derivation.replay().activities == tuple("abcdefgh")


def test_by_hand_options_are_ranked_and_can_be_undone():
    bench = miner.Workbench(RUNNING_EXAMPLE, spec="f1")
    bench.add("a")
    before, options = bench.net, bench.options("b", 5)
    assert [o.score.f1 for o in options] == sorted((o.score.f1 for o in options), reverse=True)
    assert len({option.score for option in options}) == len(options) > 1
    bench.add(options[1])
    assert (bench.net, bench.score) == (options[1].net, options[1].score)
    with pytest.raises(InputError, match="another net"):
        bench.add(options[0])
    with pytest.raises(InputError, match="duplicates"):
        bench.options("b")
    bench.undo()
    assert bench.net == before
    for activity in bench.missing:
        bench.add(activity)
    assert bench.result().derivation.replay().activities == tuple("abcdefgh")


@pytest.mark.parametrize(("failures", "words"), [(1, "from a sample"), (2, "a lower estimate")])
def test_a_support_that_takes_too_many_states_costs_a_note_and_not_the_net(
    monkeypatch, failures, words
):
    log = play(random_net(5, activities=6), 100, 0, noise=0.3)
    exact = miner.discover(log, spec="f1", search="directly-follows")
    measure, left = ExactScorer.support, [failures]

    def overflowing(self, *arguments, allowance=None):
        if allowance and left[0]:
            left[0] -= 1
            allowance = 1
        return measure(self, *arguments, allowance=allowance)

    monkeypatch.setattr(ExactScorer, "support", overflowing)
    result = miner.discover(log, spec="f1", search="directly-follows")
    assert result.net == exact.net
    assert words in result.notes[-1]
    assert all(0 < result.support[a] <= exact.support[a] for a in log.activities)
