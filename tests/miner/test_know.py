"""Nets that keep what the user knows, and say what they get wrong."""

import json
from random import Random

import pytest
from typer.testing import CliRunner

import miner
from miner.cli import app
from rulekit import ConflictError, Declare, InputError, Log, Net
from rulekit.testing import play, random_net
from strategies import DirectlyFollows
from tests.rulekit.knowledge.plain import facts_of, obeys, some_constraints, traces
from tests.rulekit.oracles import net_of

# c serves in two stages: one transition for it lets d follow a, and e follow b.
STAGES = Log({tuple("ace"): 300, tuple("bcd"): 300})
APART = "Not Co-Existence[a, d]"
BRIEF = {"use": "rewriting", "work": 0}


def mined(log, **options):
    return miner.discover(log, **{"spec": "fast", "jobs": 1} | options)


@pytest.mark.parametrize("seed", range(12))
def test_the_result_keeps_what_is_true_of_the_source(seed):
    net = random_net(seed, 4 + seed % 3)
    log, asked = play(net, 60, seed, noise=0.1), some_constraints(net.activities, Random(seed), 80)
    know = [c for c in asked if not c.is_broken(net) and {*c.activities} <= {*log.activities}][:6]
    spec = ("fast", "fast", "paper")[seed % 3]
    result = mined(log, know=know, spec=spec, min_fitness=0.9, duplicates=seed % 4 == 0)
    assert know and all(
        obeys(t, c.name, *c.activities) for t in traces(result.net, 6) for c in know
    )
    assert result.derivation.replay() == result.net


def test_with_duplicates_an_activity_of_two_stages_gets_two_transitions():
    plain, doubled = mined(STAGES), mined(STAGES, duplicates=True)
    assert APART in [lost["constraint"] for lost in plain.lost]
    assert (doubled.lost, len(doubled.net.labelled("c"))) == ([], 2)


def test_a_conflict_names_the_constraint_and_what_would_help():
    with pytest.raises(ConflictError, match=r"found that keeps .*\].*--duplicates"):
        mined(STAGES, know=[APART, "Chain Response[a, c]", "Chain Response[b, c]"], search=BRIEF)
    with pytest.raises(ConflictError, match=r"300 of the 600 cases break Init\[a\]"):
        mined(STAGES, know="Init[a]", min_fitness=1, search=BRIEF)
    with pytest.raises(ConflictError, match=r"with 'a' can obey Precedence\[c, a\] and Init\[a\],"):
        mined(STAGES, know=["Precedence[c, a]", "Absence2[b]", "Init[a]"])


def test_a_note_counts_the_cases_that_break_a_constraint():
    result = mined(Log({tuple("abc"): 90, tuple("abbc"): 10}), know="Absence2[b]")
    assert "10 of the 100 cases break Absence2[b]" in " ".join(result.notes)
    assert traces(result.net, 5) == {tuple("abc")}


@pytest.mark.parametrize("seed", range(4))
def test_with_duplicates_all_facts_of_a_log_can_be_kept_at_once(seed):
    log = play(random_net(seed, 6), 120, seed)
    know = [Declare(*fact) for fact in sorted(facts_of(log))]
    result = mined(log, know=know, duplicates=True, min_fitness=1, time_limit=seed % 2 * 100)
    assert know and all(obeys(t, *fact) for t in traces(result.net, 6) for fact in facts_of(log))


def test_the_fallback_obeys_too():
    log = Log({tuple("abc"): 90, tuple("abbc"): 10})
    result = mined(log, know="Absence2[b]", time_limit=0)
    assert result.stop_reason == "time-limit" and traces(result.net, 5) == {tuple("abc")}


def test_the_exit_believes_no_search(monkeypatch):
    monkeypatch.setattr("miner.engine.objective.Objective.broken", lambda self, net: ())
    with pytest.raises(ConflictError, match=r"gave a net that breaks"):
        mined(STAGES, know=APART, search=DirectlyFollows())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "Precedense[a, c] | | |",
            "line 3: Unknown template 'Precedense'. Did you mean 'Precedence'",
        ),
        ("Precedence[a, cc] | | |", "line 3: Unknown activity 'cc'. Did you mean 'c'"),
        ("Precedence[a, c] |A.amount > 5 | |", "line 3: Conditions on data"),
        ("Existence[a] |A.x in [1, 2] |", "line 3: Conditions on data"),
        ("Response[a, c] | | |1,5,s", "line 3: Conditions on data"),
        ("Response[a]", "line 3: Response takes two"),
        ("mine.py:Own[a]", "line 3: Unknown template"),
        ("a then c", "line 3: .* is no constraint"),
        ("Init[" + "a" * 5000 + "]", "line 3: Past the limit"),
    ],
    ids=lambda value: value[:25],
)
def test_a_wrong_line_is_refused_with_its_number(tmp_path, line, message):
    (file := tmp_path / "own.decl").write_text(
        f"activity a\nbind a: x\n{line}\nx: integer between 1 and 2"
    )
    with pytest.raises(InputError, match=message):
        mined(STAGES, know=file)


def test_the_facts_of_a_log_are_written_and_read_back_whatever_the_names(tmp_path):
    names = dict(zip("abcde", ["pay, late", "pay", "late", "x [1]", "é: y"], strict=True))
    log = Log({tuple(map(names.get, trace)): count for trace, count in STAGES.variants})
    mined(log).save(tmp_path / "facts.decl")
    (tmp_path / "own.toml").write_text('version = 1\nextends = "fast"\nknow = ["facts.decl"]')
    result = mined(log, spec=tmp_path / "own.toml", duplicates=True)
    assert all(obeys(trace, *fact) for trace in traces(result.net, 5) for fact in facts_of(log))
    assert (tmp_path / "facts.decl").read_text().count("] |") == len(facts_of(log))


def test_a_kind_of_ones_own_is_named_by_its_file(tmp_path):
    (tmp_path / "own.py").write_text(
        "from rulekit import Constraint\n\n\nclass Once(Constraint):\n"
        "    def step(self, state, activity):\n"
        "        return state if activity is None else None if state else 1\n"
    )
    result = mined(Log({tuple("abc"): 90, tuple("abbc"): 10}), know=f"{tmp_path}/own.py:Once[b]")
    assert traces(result.net, 5) == {tuple("abc")}


def test_check_gives_a_shortest_run_that_breaks_a_constraint(tmp_path):
    net, log = tmp_path / "net.pnml", tmp_path / "log.json"
    mined(STAGES).save(net)
    log.write_text(json.dumps({"variants": [[n, trace] for trace, n in STAGES.variants]}))
    arguments = ["check", str(net), "--know", APART, "--know", "Existence[c]", "--json"]
    done = CliRunner().invoke(app, [*arguments, "--log", str(log)])
    data = json.loads(done.stdout)
    assert done.exit_code == 1
    assert [own["witness"] for own in data["know"]] == [list("acd"), None]
    assert {"constraint": APART, "cases": 150, "witness": list("acd")} in data["lost"]


def test_constraints_are_values():
    assert {Declare("not_coexistence", "a", "d"), Declare("Not Co-Existence", "a", "d")} == {
        Declare("NotCoExistence", "a", "d")
    }


LINE = net_of("start: source > p; a=a: p > q; b=b: q > r; c=c: r > s; end: s > sink")


def test_improve_lists_its_changes_with_the_cases_that_they_win():
    log = Log({tuple("abc"): 60, tuple("ac"): 40})
    result = miner.improve(LINE, log, spec="fast", jobs=1)
    [change] = result.to_dict()["changes"]
    assert (change["allows"], change["wins"], change["loses"]) == ([["a", "c"]], 40, 0)
    assert change["text"] == "Allows “c” right after “a”."
    assert sorted(map(result.net.label, result.changed)) == ["a", "c"]


def test_keep_leaves_the_behaviour_on_some_activities_alone():
    log = Log({tuple("abc"): 50, tuple("ac"): 10, tuple("abcc"): 40})
    result = miner.improve(LINE, log, spec="fast", jobs=1, keep="a,b")
    assert {tuple(a for a in trace if a != "c") for trace in traces(result.net, 5)} == {("a", "b")}
    assert tuple("abcc") in traces(result.net, 5)
    with pytest.raises(InputError, match="keep: Unknown activity 'bb'"):
        miner.improve(LINE, log, keep="a,bb")


@pytest.mark.parametrize("seed", range(6))
def test_improve_never_has_more_bits_or_fewer_fitting_cases(seed):
    log = play(random_net(seed, 5), 150, seed, noise=0.3)
    given = mined(log, min_fitness=1)
    result = miner.improve(given.net, log, spec=("fast", "f1")[seed == 0], jobs=1)
    assert result.bits <= given.bits and result.score.fitting == 1


def test_a_net_that_only_fused_silent_steps_keep_from_free_choice_is_repaired():
    rows = "start: source > p q; a=a: p > r; again: r > p; b=b: q > s; end: r s > sink"
    net = Net(net_of(rows).wiring)
    result = miner.improve(net, Log(["ab", "ba", "aab"] * 9), spec="fast", jobs=1)
    assert "is not free-choice" in " ".join(result.notes)
    assert traces(result.derivation.start, 5) == traces(net, 5)
