"""The integer elimination, against sympy."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix

from rulekit.nets.algebra import Span, place_span, transition_span
from rulekit.testing import broken_nets, sound_nets
from rulekit.work import Effort
from tests.rulekit.oracles import in_span, incidence, some_of

AXIS = tuple("abcdef")
SIDES = st.sets(st.sampled_from(AXIS)).map(sorted).map(tuple)


def effect(inputs, outputs):
    return [(node in outputs) - (node in inputs) for node in AXIS]


@settings(max_examples=60)
@given(sound_nets() | broken_nets())
def test_both_spans_of_a_net_have_the_rank_of_its_incidence_matrix(net):
    assert transition_span(net).rank == place_span(net).rank == incidence(net).rank()


@given(st.lists(st.tuples(SIDES, SIDES), min_size=1, max_size=6), SIDES, SIDES)
def test_weights_and_the_solver_find_exactly_the_dependent_vectors(effects, inputs, allowed):
    columns = Matrix([effect(*sides) for sides in effects]).T
    span, dependent = Span(AXIS, effects), in_span(columns)
    assert span.rank == columns.rank()
    for outputs in some_of(AXIS):
        assert (span.weight(inputs) == span.weight(outputs)) == dependent(effect(inputs, outputs))
    solved = span.within({*inputs, *allowed}).balancing(inputs)
    tried = [o for o in some_of({*inputs, *allowed}) if dependent(effect(inputs, o))]
    assert sorted(solved) == sorted(tried)


def test_the_solver_stops_at_its_budget():
    solver = Span(AXIS, [((), (node,)) for node in AXIS]).within(AXIS)
    assert len(list(solver.balancing(["a"]))) == 2 ** len(AXIS) - 1
    assert 0 < len(list(solver.balancing(["a"], Effort(40)))) <= 10
