import pytest

from rulekit import (
    GUARANTEE,
    LANGUAGE_GROWS,
    Match,
    Net,
    Role,
    Rule,
    Scope,
    abstraction,
    optional,
    optional_loop,
    pattern,
    skip,
    strict_loop,
    when,
)
from tests.rulekit.oracles import net_of, traces

ONE = net_of("start: source > p1; t1=a: p1 > p2; end: p2 > sink")


def languages(rule, net=ONE, activity="a"):
    """The traces of up to two events of each net that the rule gives."""
    found = []
    for match, after in rule.applications(net, Scope(activity)):
        assert rule.objection(net, match) is None
        assert rule.apply(net, match) == after
        found.append({"".join(trace) for trace in traces(after, 2)})
    return found


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (skip, [{"", "a"}]),
        (strict_loop, [{"a", "aa"}]),
        (optional_loop, [{"", "a", "aa"}]),
        (skip >> strict_loop, [{"", "a", "aa"}]),
        (skip | strict_loop, [{"", "a"}, {"a", "aa"}]),
        (optional(skip), [{"", "a"}, {"a"}]),
        (when(lambda net, scope: True, skip, strict_loop), [{"", "a"}]),
        (when(lambda net, scope: False, skip, strict_loop), [{"a", "aa"}]),
        (when(lambda net, scope: False, skip), [{"a"}]),
    ],
)
def test_each_expression_gives_the_languages_that_it_says(rule, expected):
    assert languages(rule) == expected


def test_where_at_and_silently_choose_the_matches():
    assert languages(abstraction, activity="x") == [{"xa"}, {"ax"}]
    last = abstraction.where(lambda net, scope, match: match.places == ("p2",))
    assert languages(last, activity="x") == [{"ax"}]
    assert languages(last.silently(), activity="x") == [{"a"}]
    nowhere = Match(transitions=["start"], places=["p2"], label="x")
    assert languages(abstraction.at(lambda net, scope: [nowhere]), activity="x") == []


def test_the_second_part_of_a_sequence_sees_what_the_first_added():
    seen = []
    spy = skip.where(lambda net, scope, match: seen.append(scope) or True)
    assert languages(abstraction >> spy, Net.initial(), "x") == [{"", "x"}]
    assert seen[0].fresh == ("p2", "t1")


def test_a_pattern_promises_what_all_its_parts_promise():
    assert LANGUAGE_GROWS in pattern("p", skip >> strict_loop).invariants
    mixed = pattern("p", abstraction >> skip)
    assert (mixed.invariants, mixed.role, mixed.proven) == (GUARANTEE, Role.INSERT, True)


def test_a_violation_in_a_pattern_names_the_part_at_fault():
    class Leak(Rule):
        name = "leak"

        def matches(self, net, scope):
            yield Match()

        def apply(self, net, match):
            return net.add_arcs([("t1", "p1")])

    rule = pattern("p", skip >> Leak())
    [(match, after)] = rule.applications(ONE, Scope("a"))
    violation = rule.violation(ONE, match, after)
    assert not rule.proven
    assert (violation.rule, violation.invariant) == ("leak", "sound")
