"""What the notation of rewrites means, and what it refuses."""

import pickle
from contextlib import suppress
from itertools import combinations, permutations, product
from random import Random
from xml.etree import ElementTree

import pytest

from rulekit import Derivation, Effort, InputError, LimitError, Match, Net, Role, Scope, rewrite
from rulekit.derivation import Step
from rulekit.testing import all_nets, random_net
from tests.rulekit.oracles import net_of
from tests.rulekit.proofs.examples import ONE, RIGHT, built

AFTER = built("after")
NET = net_of("start: source > p; a=a: p > q r; b=b: q > s; tau: r > u; end: s u > sink")


def by_definition(rule, net):
    """Every binding of the left side to inner transitions, by trying all."""
    left = rule.left
    ends = [(t, end, names) for t in left for end, names in enumerate(left[t][1:], 1)]
    names = sorted({name for _, _, some in ends for name in some})
    kept = {p for _, inputs, outputs in rule.right.values() for p in inputs + outputs}
    singles = [name for name in names if name.islower()]
    inner = [t for t in net.transitions if t not in (net.start, net.end)]
    for ts, ps in product(permutations(inner, len(left)), permutations(net.places, len(singles))):
        bound = dict(zip([*left, *singles], ts + ps, strict=True))
        for t, end, some in ends:
            others = tuple(p for p in net.wiring[bound[t]][end] if p not in ps)
            bound |= {name: others for name in some if name not in bound}
        nodes = {name: [bound[name]] if name in singles else bound[name] for name in names}
        whole = all(
            tuple(sorted(p for name in some for p in nodes[name])) == net.wiring[bound[t]][end]
            for t, end, some in ends
        )
        if whole and all(
            {bound[t] for t, at, some in ends if at == end and name in some} == set(near(p))
            for name in set(names) - kept
            for p in nodes[name]
            for end, near in ((1, net.postset), (2, net.preset))
        ):
            yield Match(**bound)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (ONE, ONE),
        ("t: p I -> q O", "t: p I -> q O"),
        ("t: I -> p O; u: p -> P", "t: I -> O P"),
        ("t: I -> S; u: S -> O", ONE),
        ("t: I -> O; u: J -> P", "t: I -> O; u: J -> P"),
        ("t: I -> p; u: O -> O", "t: I -> p; u: O -> O"),
    ],
)
def test_the_matches_are_those_of_the_definition(left, right):
    rule, count = rewrite("rule", left, right, Role.EDIT), 0
    for net in all_nets(10):
        region = tuple(n for n in net.nodes if n not in (net.start, net.end))
        found = list(rule.matches(net, Scope(region=region)))
        assert len(found) == len(set(found))
        assert set(found) == set(by_definition(rule, net))
        count += len(found)
    assert count > 10


def test_kept_nodes_keep_their_names_and_labels_and_new_ones_are_silent_unless_marked():
    after = built("beside").apply(NET, Match(t="b", label="x"))
    [x], [split] = after.labelled("x"), after.postset("q")
    [join] = after.preset("s")
    assert (after.label("b"), after.label(split), after.label(join)) == ("b", None, None)
    assert set(after.postset(split)) == {*after.preset("b"), *after.preset(x)}
    assert set(after.preset(join)) == {*after.postset("b"), *after.postset(x)}
    assert all(after.wiring[t] == NET.wiring[t] for t in NET.transitions if t != "b")


@pytest.mark.parametrize(
    ("mark", "expected"),
    [("silent", ["start", "tau", "end"]), ("visible", ["a", "b"]), ("subject", ["b"])],
)
def test_a_mark_narrows_the_matches(mark, expected):
    rule = rewrite("marked", f"t[{mark}]: I -> O", ONE)
    assert [match.t for match in rule.matches(NET, Scope("b"))] == expected


def test_where_narrows_the_matches_and_the_precondition():
    rule = rewrite("splits", *RIGHT["after"], where=lambda net, match: len(match.O) > 1)
    assert [match.t for match in rule.matches(NET, Scope("x"))] == ["a"]
    assert "`where`" in rule.objection(NET, Match(t="b", label="x"))


def test_the_source_and_the_sink_keep_their_arcs():
    for name, net in product(RIGHT, [Net.initial(), NET]):
        for _, after in built(name).applications(net, Scope("x")):
            assert (after.postset("source"), after.preset("sink")) == (("start",), ("end",))
            assert not after.preset("source") + after.postset("sink")


def test_matches_follow_the_region_and_come_lazily():
    scope = Scope("x", region=("tau", "u", "a", "b", "s"))
    assert [match.t for match in AFTER.matches(NET, scope)] == ["tau", "b"]
    net, first, every = random_net(0, 30), Scope("x"), Scope("x")
    next(built("jump").matches(net, first))
    list(built("jump").matches(net, every))
    assert first.effort.spent * 10 < every.effort.spent


def test_a_side_with_countless_matches_stops_when_the_effort_is_spent():
    side = "; ".join(f"t{n}: I{n} -> O{n}" for n in range(12))
    rule = rewrite("many", side, side, Role.EDIT, where=lambda net, match: False)
    scope = Scope(effort=Effort(10_000))
    assert list(rule.matches(random_net(0, 30), scope)) == []
    assert scope.effort.spent > 10_000


def test_a_derivation_replays_and_a_match_that_does_not_fit_is_refused():
    rule = pickle.loads(pickle.dumps(built("beside")))
    match, after = next(rule.applications(NET, Scope("x")))
    saved = Derivation(NET, "net", (Step(rule.name, match),), after).to_json()
    assert Derivation.from_json(saved).replay([rule]) == after
    for change in ({"t": "nobody"}, {"t": "p"}, {"I": ("q",)}, {"O": ("q",)}):
        forged = Step(rule.name, Match(**vars(match) | change))
        with pytest.raises(InputError, match="does not lie there"):
            Derivation(NET, "net", (forged,), after).replay([rule])


def test_the_engine_trusts_a_rewrite_only_if_it_is_proved_and_adds_the_activity_once():
    assert AFTER.proven
    assert (AFTER >> built("retry")).proven
    assert not (AFTER | built("leaky")).proven
    assert not rewrite("none", ONE, "t: I -> p; x: p -> O").proven
    assert not rewrite("twice", ONE, "t: I -> p; x[new]: p -> O; y[new]: p -> O").proven


def test_a_notebook_shows_both_sides():
    texts = set(ElementTree.fromstring(AFTER._repr_svg_()).itertext())
    assert {"after: left", "after: right", "I", "t", "p", "x [new]", "O"} <= texts


@pytest.mark.parametrize(
    ("left", "right", "remedy"),
    [  # ^ stands where the caret must
        ("^", ONE, "name: inputs -> outputs"),
        ("t ^I -> O", ONE, "name: inputs -> outputs"),
        ("t: I ^=> O", ONE, "expected `->`"),
        ("t: ^-> O", ONE, "name a place or a set"),
        ("t: I ->^", ONE, "name a place or a set"),
        ("t: p^, q -> O", ONE, "only spaces"),
        ("t: p ^p -> O", ONE, "name it once"),
        ("t: I ^J -> O", ONE, "keep one"),
        ("t: I -> p ^u: p -> O", ONE, "put `;`"),
        ("t: I -> p ^-> O", ONE, "put `;`"),
        ("t: I -> p\n  ^t: p -> O", ONE, "line 2, column 3"),
        ("t: I -> ^t", ONE, "rename one"),
        ("t: I -> ^2", ONE, "begin a name with a letter"),
        ("t[^silnt]: I -> O", ONE, "write [silent]."),
        ("t[^new]: I -> O", ONE, "no mark of the left side"),
        ("t[silent^: I -> O", ONE, "close the mark"),
        ("t[subject]: I -> p; u[^subject]: p -> O", ONE, "mark this one [visible]"),
        (ONE, "t: I -> ^P", "a new place in lower case"),
        (ONE, "t[^new]: I -> O", "keeps its label"),
        (ONE, "t: I -> O; x[^visible]: I -> O", "write [new] or [silent]"),
    ],
)
def test_a_malformed_side_is_refused_with_a_caret_and_a_remedy(left, right, remedy):
    which, text = ("left", left) if "^" in left else ("right", right)
    with pytest.raises(InputError, match=f"Rule 'mine', {which} side, ") as refusal:
        rewrite("mine", left.replace("^", ""), right.replace("^", ""))
    message, shown, caret = str(refusal.value).split("\n")
    assert remedy in message
    assert shown[caret.index("^") :] == text.partition("^")[2]


@pytest.mark.parametrize(
    ("side", "limit"),
    [
        ("; ".join(f"t{n}: I -> O" for n in range(25)), "25 transitions, and the limit is 24"),
        ("t: I -> " + " ".join(f"p{n}" for n in range(32)), "33 places and sets, .* is 32"),
        ("t: I -> O;" * 100_000, "1,000,000 characters, and the limit is 4,000"),
    ],
    ids=["transitions", "places", "characters"],
)
def test_a_side_past_a_limit_is_refused(side, limit):
    with pytest.raises(LimitError, match=limit):
        rewrite("large", side, ONE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": ""}, "needs a name"),
        ({"left": 3}, "must be text"),
        ({"role": "insret"}, "has the role 'insret'"),
        ({"where": lambda net: True}, r"function of \(net, match\)"),
    ],
)
def test_another_wrong_argument_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        rewrite(**{"name": "mine", "left": ONE, "right": ONE} | change)


def test_a_garbled_side_is_read_or_refused_and_never_crashes():
    random, read = Random(0), 0
    for left, right, *_ in [*RIGHT.values()] * 30:
        text = f"{left}|{right}"
        i, j = random.choice([(i, j) for i, j in combinations(range(len(text)), 2) if j < i + 4])
        text = (
            text[:i] + random.choice(["", " ", "[", "]", ":", ";", "->", "\n", "Ä", "q"]) + text[j:]
        )
        with suppress(InputError):
            rule = rewrite("garbled", *text.partition("|")[::2])
            rule.proof, list(rule.applications(NET, Scope("x")))
            read += 1
    assert 50 < read < 800
