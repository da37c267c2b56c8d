"""Each module of the loop on its own, with the example that it opens with."""

from collections import Counter
from random import Random

import pytest

import miner
from miner.engine.engine import Engine
from miner.engine.run import Run
from miner.parallel.workers import Workers
from rulekit import Log, Match, Net
from rulekit.catalogue.registry import SHIPPED
from rulekit.conformance import score
from rulekit.logs.graph import graph
from rulekit.logs.parts import Part
from rulekit.nets.language import trace_only_in
from rulekit.testing import play, random_net
from strategies import Application
from strategies.search.directly_follows import graph_net
from strategies.search.rewriting import rounds, sketches
from strategies.search.rewriting.detours import blamed, detour, picked
from strategies.search.rewriting.growing import grown
from strategies.search.rewriting.leg import Leg, Trail
from strategies.search.rewriting.walk import Walk
from tests.rulekit.oracles import net_of, traces

ROW = net_of("a=a: source > p; b=b: p > q; c=c: q > sink").framed()
SKIPS = Log(["abc"] * 60 + ["ac"] * 30)
SIDE_BY_SIDE = Log(["abcd"] * 200 + ["acbd"] * 200)


def engine_on(log, **options):
    return Engine(log, miner.load_spec("fast", **options), 0, Run(), Workers())


def walk_on(log, budget=5, **options):
    return Walk(engine_on(log, **options), log, Random(0), budget)


def words(net):
    return {"".join(trace) for trace in traces(net, 6)}


def jump(net, inputs, outputs):
    rule, match = SHIPPED["jump"], Match(inputs=inputs, outputs=outputs, label=None)
    return (Application(rule, match, rule.apply(net, match)),)


def test_the_sieve_passes_only_a_better_net():
    sieve = walk_on(SKIPS).sieve
    rival = sieve.spot(ROW)
    assert sieve.challenge(rival, ROW, jump(ROW, ["q"], ["p"])) is None
    better = sieve.challenge(rival, ROW, jump(ROW, ["p"], ["q"]))
    assert better.improves(rival) and (better.fit, rival.fit) == (True, False)


def test_the_sieve_drops_a_bad_edit_on_a_fraction_of_a_long_log():
    net = random_net(3, 14)
    walk = walk_on(play(net, 6000, 0, noise=0.1))
    rival, hide = walk.sieve.spot(net), SHIPPED["hide"]
    match = Match(transition=net.labelled(max(net.activities, key=walk.log.frequency.get))[0])
    for _ in range(2):  # the first time, the rival is rated on the sample too
        begun, step = walk.engine.work, Application(hide, match, hide.apply(net, match))
        assert not walk.sieve.challenge(rival, net, (step,))
    assert walk.engine.work - begun < rival.rating.work / 4


def test_a_rating_is_the_rank_that_the_result_reports():
    log = play(random_net(5, 7), 300, 0, noise=0.3)
    result, spec = miner.discover(log, spec="fast", jobs=1), miner.load_spec("fast")
    rating = engine_on(log).gauge(log).rate(result.net)
    assert rating.value == pytest.approx(spec.selection.rank(result.score))
    assert rating.charges == pytest.approx(spec.selection.charges(result.score)) != 0


def test_a_climb_ends_at_a_top_and_says_who_gained():
    walk = walk_on(SKIPS)
    top = walk.climbed(walk.sieve, start := walk.sieve.spot(ROW))
    assert words(top.net) == {"abc", "ac"}
    assert top.gains == {"reroute": pytest.approx(top.rating.merit - start.rating.merit)}
    assert walk.edited(walk.sieve, top, fully=True) is None


def test_a_walk_without_work_makes_no_edit_until_it_is_extended():
    walk = walk_on(SKIPS)
    walk.engine.spend(5)
    assert walk.edited(walk.sieve, spot := walk.sieve.spot(ROW)) is None
    walk.extend(0.1)
    assert walk.edited(walk.sieve, spot)


def test_growing_finds_the_fork_and_its_steps_lead_there():
    spot, net = grown(walk_on(SIDE_BY_SIDE), Net.initial(), "abdc"), Net.initial()
    assert words(spot.net) == {"abcd", "acbd"}
    for rule, match, _ in spot.steps:
        net = rule.apply(net, match)
    assert net == spot.net


def test_growing_fails_without_a_rule_that_inserts():
    gone = ["weave", "wedge", "flank", "enclose", "fall-through"]
    assert grown(walk_on(SKIPS, remove_rules=gone), Net.initial(), "a") is None


def test_a_detour_finds_the_fork_that_no_edit_reaches():
    walk = walk_on(SIDE_BY_SIDE)
    top = walk.climbed(walk.sieve, walk.sieve.spot(graph_net(walk.log, graph(walk.log))))
    assert "abcbd" in words(top.net)
    assert blamed(top.net, walk.log).keys() == {"b", "c"}
    found = [detour(walk, top, 1, aimed=True) for _ in range(3)]
    assert {"abcd", "acbd"} in [words(spot.net) for spot in found if spot]


def test_a_detour_begins_at_an_activity_that_deviates_and_takes_its_neighbours():
    log = Log(["abc"] * 9 + ["ab"])
    odds = blamed(ROW, log)
    assert odds.keys() == {"c"}
    groups = {frozenset(picked(log, Random(seed), 2, odds, Counter())) for seed in range(9)}
    assert groups == {frozenset("bc")}


def test_an_activity_that_has_been_moved_waits_its_turn():
    log, moved, random = Log(["abcdefgh"]), Counter(), Random(0)
    for _ in range(24):
        picked(log, random, 1, {}, moved)
    assert len(moved) == 8 and max(moved.values()) <= 5


def test_a_trail_keeps_the_moves_up_to_its_best_net():
    walk = walk_on(SKIPS)
    trail, skip = Trail(walk, walk.sieve.spot(ROW)), jump(ROW, ["p"], ["q"])
    for steps in skip, jump(skip[0].net, ["q"], ["p"]):
        trail.go(walk.sieve.spot(steps[0].net, steps))
    assert (len(trail.moves), trail.kept, trail.best.net) == (2, 1, skip[0].net)


def test_a_leg_completes_its_net_and_hands_on_its_lessons():
    engine = engine_on(SIDE_BY_SIDE)
    state = Leg(2).search(engine, engine.begin(ROW, "given net"))
    assert (words(state.derivation.replay()), state.order) == ({"abcd", "acbd"}, ("d",))
    assert state.lessons.moved.total() == 2
    assert Leg(2).search(engine, state).lessons.moved.total() == 4 > state.lessons.moved.total()


@pytest.mark.parametrize(
    ("log", "origins"),
    [
        (SIDE_BY_SIDE, ["directly-follows graph", "initial net"]),
        (Log(["abcdefghijklmnopqrst"]), ["directly-follows graph"]),
    ],
)
def test_a_net_is_grown_only_where_it_may_beat_the_graph(log, origins):
    assert [s.derivation.origin for _, s in sketches.sketches(engine_on(log))] == origins


def test_the_nets_of_parts_take_the_places_of_their_stand_ins():
    logs = [Log(["bc", "cb"]), Log(["bd"]), Log(["abe", "ae"])]
    nets = [miner.discover(log, spec="paper", min_fitness=1).net for log in logs]
    whole = sketches.assembled([Part(n, log) for n, log in zip("bba", logs, strict=True)], nets)
    assert words(whole) == {"abcde", "acbde", "ae"}


def test_uniting_rows_makes_a_graph_smaller_and_loses_no_trace():
    log = play(random_net(1, 12), 300, 0, noise=0.5)
    whole, small = graph_net(log, graph(log)), graph_net(log, graph(log), 24)
    assert len(small.wiring) <= 24 < len(whole.wiring)
    assert trace_only_in(whole, small) is None


@pytest.mark.parametrize(("patience", "runs"), [(0, 1), (1, 2), (3, 4)])
def test_each_unit_of_patience_buys_one_idle_round(patience, runs):
    engine, counted = engine_on(SKIPS), []
    engine.run = lambda tasks, run=engine.run: counted.append(tasks) or run(tasks)
    found = rounds.rewritten(engine, engine.begin(ROW, "given net"), patience, 100)
    assert (len(counted), score(found.net, SKIPS).fitting) == (runs, 1)
