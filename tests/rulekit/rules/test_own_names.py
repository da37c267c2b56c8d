"""What an author's rule inherits, which names are the author's, and what a pattern works on."""

import pytest

import rulekit
from rulekit import Match, Net, Rule, Scope, optional_loop, skip
from rulekit.nets.language import trace_only_in


def test_proven_holds_only_for_the_class_that_declares_it():
    class Careless(type(rulekit.dependent_transition)):
        def precondition(self, net, match):
            return None

    class Sure(Careless):
        proven = True

    assert (Careless.proven, Sure.proven) == (False, True)
    assert not (Careless() >> skip).proven


@pytest.mark.parametrize("name", ["variants", "preconditions"])
def test_an_attribute_that_could_be_no_hook_is_the_authors(name):
    body = {
        "name": "mine",
        "matches": lambda self, net, scope: [Match()],
        "apply": lambda self, net, match: net,
        name: ("ab", "ba"),
    }
    assert getattr(type("Mine", (Rule,), body)(), name) == ("ab", "ba")


class Reveal(Rule):
    """Gives the activity to a transition that is older than the one that has it."""

    name = "reveal"

    def matches(self, net, scope):
        yield Match(label=scope.activity)

    def apply(self, net, match):
        return net.relabel("first", match.label)


def chain(*more, first=None):
    steps = {"first": (first, "p", "q"), "b": ("b", "q", "r"), "last": ("a", "r", "s")}
    frame = {"start": (None, "source", "p"), "end": (None, "s", "sink")}
    return Net(frame | steps | {f"more{i}": wiring for i, wiring in enumerate(more)})


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [(skip, chain((None, "p", "q"), first="a")), (optional_loop, chain(("a", "p", "p")))],
)
def test_a_pattern_works_on_the_new_one_of_two_transitions(pattern, expected):
    [(_, net)] = (Reveal() >> pattern).applications(chain(), Scope("a"))
    assert trace_only_in(net, expected) is None is trace_only_in(expected, net)
