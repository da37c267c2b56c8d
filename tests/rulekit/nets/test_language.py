import pytest
from hypothesis import given

from rulekit import LimitError
from rulekit.nets.language import trace_only_in
from rulekit.testing import sound_nets
from tests.rulekit.oracles import net_of, traces


@given(sound_nets(max_activities=3), sound_nets(max_activities=3))
def test_the_trace_that_tells_two_nets_apart_is_a_shortest_one(net, other):
    trace = trace_only_in(net, other)
    longest = 4 if trace is None else len(trace)
    difference = traces(net, longest) - traces(other, longest)
    if trace is None:
        assert not difference
    else:
        assert trace in difference
        assert min(map(len, difference)) == len(trace)


def test_nets_of_different_shapes_can_have_one_language():
    parallel = net_of("start: source > p q; a=a: p > r; b=b: q > s; end: r s > sink")
    unrolled = net_of(
        "start: source > p; a=a: p > q; b=b: q > s; c=b: p > r; d=a: r > s; end: s > sink"
    )
    assert trace_only_in(parallel, unrolled) is trace_only_in(unrolled, parallel) is None
    assert trace_only_in(parallel, unrolled.remove("c", "d")) == ("b", "a")
    with pytest.raises(LimitError):
        trace_only_in(parallel, unrolled, limit=2)
