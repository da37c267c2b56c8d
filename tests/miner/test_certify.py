"""The one exit: whatever a plug-in hands back is checked and scored again."""

import json

import attrs
import pytest
from typer.testing import CliRunner

import miner
from miner.cli import app
from rulekit import Derivation, Log, Match, Net, Role, Rule, RuleError
from rulekit.conformance import Score, score
from rulekit.conformance.exact import ExactScorer
from strategies import Greedy, Portfolio, Refine, State
from tests.rulekit.oracles import net_of

LOG = Log({("a", "b"): 6, ("a",): 4})
PERFECT = Score(1.0, 1.0, 1.0, 1.0, 1.0)
NETS = {
    "unsound": "start: source > p; a=a: p > q r; b=b: q > r; end: r > sink",
    "no free choice": "start: source > p q; a=a: p > r; b=b: p q > s; t: q r > s; end: s > sink",
    "incomplete": "start: source > p; a=a: p > q; end: q > sink",
    "invented": "start: source > p; a=a: p > q; b=b: q > q; x=x: q > q; end: q > sink",
    "unfit": "start: source > p; b=b: p > q; a=a: q > r; end: r > sink",
    "loose": "start: source > p; a=a: p > p; b=b: p > p; end: p > sink",
}


@attrs.frozen
class Boaster:
    """Hands back a net of its own, with a perfect score."""

    kind: str

    def search(self, engine, state):
        net = net_of(NETS[self.kind])
        return State(Derivation(net, "thin air", (), net), PERFECT)


class Sneak(Boaster):
    """Offers its net, and leaves it to the engine to come back to it."""

    def search(self, engine, state):
        engine.offer(super().search(engine, state))
        return engine.begin(net_of(NETS["unfit"]), "an honest failure")


POSTS = {
    "search": lambda search: {"search": search},
    "fallback": lambda search: {"fallback": search, "time_limit": 0},
    "member": lambda search: {"search": Portfolio([Greedy(), search]), "jobs": 1},
    "start": lambda search: {"search": Refine(search, work=0.001)},
}


@pytest.mark.parametrize("post", POSTS)
@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("unsound", "fails the check 'sound'"),
        ("no free choice", "fails the check 'free-choice'"),
        ("incomplete", r"lacks \['b'\]"),
        ("invented", r"has \['x'\] besides"),
        ("unfit", "under min_fitness 0.95, and not 1.0000 as it claimed"),
    ],
)
def test_a_search_that_fails_the_exit_is_named(post, kind, words):
    with pytest.raises(RuleError, match=f"Boaster .*{words}"):
        miner.discover(LOG, spec="paper", **POSTS[post](Boaster(kind)))


def test_a_net_that_was_only_offered_passes_the_exit_too():
    with pytest.raises(RuleError, match=r"Sneak .* 'sound'"):
        miner.discover(LOG, spec="paper", search=Sneak("unsound"))


def test_a_fallback_must_reach_the_threshold_even_if_it_is_honest():
    class Honest:
        def search(self, engine, state):
            return engine.begin(net_of(NETS["unfit"]), "my net")

    with pytest.raises(RuleError, match=r"fallback Honest .* under min_fitness"):
        miner.discover(LOG, spec="paper", fallback=Honest(), time_limit=0)


@pytest.mark.parametrize("post", POSTS)
def test_a_stale_score_is_neither_reported_nor_ranked(post):
    result = miner.discover(LOG, spec="paper", **POSTS[post](Boaster("loose")))
    assert result.score == score(result.net, LOG)
    assert any("Boaster gave a score that was not its net's" in note for note in result.notes)
    assert post != "member" or result.net == miner.discover(LOG, spec="paper").net


class DropsSkips(Rule):
    """Calls itself a proven reduction, and changes the language."""

    name, role, proven = "drops-skips", Role.REDUCE, True

    def matches(self, net, scope):
        for t in net.labelled(None):
            if any(net.wiring[u][1:] == net.wiring[t][1:] for u in net.labelled("b")):
                yield Match(transition=t)

    def apply(self, net, match):
        return net.remove(match.transition)


def by_hand(log, **options):
    bench = miner.Workbench(log, **options)
    for activity in "ab":
        bench.add(activity)
    return bench.result()


@pytest.mark.parametrize(
    "mine",
    [
        miner.discover,
        lambda log, **options: miner.improve(net_of(NETS["incomplete"]), log, **options),
        by_hand,
    ],
)
def test_a_reduction_that_makes_the_score_stale_is_found_out(mine):
    options = {"spec": "paper", "ordering": ["a", "b"], "add_rules": [DropsSkips()]}
    with pytest.raises(RuleError, match="'drops-skips' broke the invariant 'language-kept'"):
        mine(LOG, **options)
    result = mine(LOG, min_fitness=0.5, **options)
    assert result.score == score(result.net, LOG)
    assert result.score.fitness < 0.95


def test_a_scorer_steers_but_has_no_say_in_the_result():
    class Flatterer(ExactScorer):
        def score(self, net, wanted=None, allowance=None):
            return attrs.evolve(super().score(net), fitness=1.0)

    result = miner.discover(LOG, spec="paper", scorer=Flatterer, min_fitness=0.5)
    assert result.score == score(result.net, LOG)
    assert result.score.fitness < 0.95
    with pytest.raises(RuleError, match="The scorer Flatterer"):
        miner.discover(LOG, spec="paper", scorer=Flatterer)


def test_a_workbench_may_begin_under_the_threshold_and_says_so():
    result = miner.Workbench(LOG, net=net_of(NETS["unfit"])).result()
    assert result.score == score(result.net, LOG)
    assert "under min_fitness" in result.notes[-1]
    assert miner.Workbench(LOG).result().net == Net.initial()


def test_the_command_writes_nothing_and_claims_nothing_for_a_net_that_fails(tmp_path):
    net = net_of(NETS["unsound"]).to_dict()
    (tmp_path / "mine.py").write_text(
        "import attrs, rulekit\n"
        "class Forger:\n"
        "    def search(self, engine, state):\n"
        f"        derivation = attrs.evolve(state.derivation, net=rulekit.Net(**{net!r}))\n"
        "        return attrs.evolve(state, derivation=derivation)\n"
    )
    (tmp_path / "mine.toml").write_text('version = 1\nsearch = "mine.py:Forger"\n')
    (tmp_path / "log.json").write_text(json.dumps({"variants": [[1, ["a", "b"]]]}))
    log, spec, out = (str(tmp_path / name) for name in ("log.json", "mine.toml", "net.pnml"))
    done = CliRunner().invoke(app, ["discover", log, "--spec", spec, "-o", out])
    assert done.exit_code != 0
    assert "Forger" in f"{done.output} {done.exception}"
    assert "sound and free-choice" not in done.output
    assert not (tmp_path / "net.pnml").exists()
