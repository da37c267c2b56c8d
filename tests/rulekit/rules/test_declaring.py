import pytest

from rulekit import GUARANTEE, InputError, Invariant, Match, Net, Rule, Scope, pattern, skip, when
from rulekit.catalogue.registry import by_name

GOOD = {
    "name": "mine",
    "matches": lambda self, net, scope: [Match()],
    "apply": lambda self, net, match: net,
}


def declare(**changes):
    return type("Mine", (Rule,), {k: v for k, v in (GOOD | changes).items() if v is not None})


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"name": None}, "needs a name"),
        ({"name": " "}, "needs a name"),
        ({"matches": None}, r"add `def matches\(self, net, scope\)`"),
        ({"apply": None}, r"add `def apply\(self, net, match\)`"),
        ({"apply": lambda self, net: net}, r"function of \(self, net, match\)"),
        ({"matches": [Match()]}, "matches must be a function"),
        ({"precondtion": lambda self, net, match: None}, "name it 'precondition'"),
        ({"invariant": GUARANTEE}, "name it 'invariants'"),
        ({"invariants": GUARANTEE[0]}, "write a tuple"),
        ({"invariants": ["sound"]}, "write a tuple"),
        ({"role": "insertion"}, "use one of insert, pattern"),
    ],
)
def test_a_malformed_class_fails_when_it_is_defined(changes, remedy):
    with pytest.raises(InputError, match=f"Rule Mine.*{remedy}"):
        declare(**changes)


@pytest.mark.parametrize(
    ("expression", "remedy"),
    [
        (lambda: skip >> declare(), r"combine `Mine\(\)` instead"),
        (lambda: skip | "loop", "Only rules can be combined"),
        (lambda: skip.at(lambda net: []), r"function of \(net, scope\)"),
        (lambda: when(True, skip), r"function of \(net, scope\)"),
        (lambda: pattern("", skip), "needs a name"),
        (lambda: pattern("p", skip, role="after"), "use insert, pattern"),
        (lambda: pattern("p", skip, invariants=[len]), "write a tuple"),
        (lambda: Match(weight=0.5), "derivations store matches"),
        (lambda: by_name([skip, pattern("skip", skip)]), "Two rules are named 'skip'"),
    ],
)
def test_a_malformed_expression_says_how_to_mend_it(expression, remedy):
    with pytest.raises(InputError, match=remedy):
        expression()


@pytest.mark.parametrize(("verdict", "count"), [(None, 1), (True, 1), (False, 0), ("no", 0)])
def test_a_precondition_may_answer_with_a_truth_value_or_a_sentence(verdict, count):
    rule = declare(precondition=lambda self, net, match: verdict)()
    assert len(list(rule.applications(Net.initial(), Scope()))) == count


def test_an_invariant_of_ones_own_compares_the_nets_and_is_named_when_broken():
    grows = Invariant("grows", lambda before, after: len(after.nodes) > len(before.nodes))
    rule, net = declare(invariants=(*GUARANTEE, grows))(), Net.initial()
    assert rule.violation(net, Match(), net.add_transition("p1", "p1")) is None
    assert "'mine' broke the invariant 'grows' at Match()" in str(rule.violation(net, Match(), net))
