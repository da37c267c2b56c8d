"""The weighted net, read back by Ebi and held against a direct calculation."""

from collections import Counter

import numpy as np
import pytest

from miner.formats.write import render
from rulekit import Log
from rulekit.conformance import align
from tests.miner.test_flow import example
from tests.rulekit.oracles import net_of


def probability(net, weights, trace):
    """Enabled transitions race by weight. Solved over the pairs of a marking and a position."""
    states, moves = [(frozenset([net.source]), 0)], []
    for number, (marking, at) in enumerate(states):
        enabled = [t for t in weights if marking.issuperset(net.preset(t))]
        for t in enabled:
            if net.label(t) in (None, *trace[at : at + 1]):
                onward = marking.difference(net.preset(t)).union(net.postset(t))
                state = onward, at + (net.label(t) is not None)
                states += [state] * (state not in states)
                moves.append(
                    (number, states.index(state), weights[t] / sum(map(weights.get, enabled)))
                )
    system = np.eye(len(states))
    for number, onward, chance in moves:
        system[number, onward] -= chance
    return np.linalg.solve(system, [state == ({net.sink}, len(trace)) for state in states])[0]


def by_ebi(net, log, trace):
    ebi = pytest.importorskip("ebi")
    language = "\n".join(["finite language", "1", str(len(trace)), *trace, ""])
    return ebi.probability_log(render(net, ".slpn", log=log).decode(), language)[0]


def test_the_file_of_a_worked_example():
    net = net_of("a=say a: source > p; skip: p > q; b=b: p > q; end: q > sink")
    text = render(net, ".slpn", log=Log({("say a",): 1, ("say a", "b"): 3})).decode()
    assert [line for line in text.splitlines() if not line.startswith("#")] == [
        *("stochastic labelled Petri net", "4", "0", "0", "0", "1", "4"),
        *("label say a", "4", "1", "3", "1", "0"),
        *("label b", "3", "1", "0", "1", "1"),
        *("silent", "4", "1", "1", "1", "2"),
        *("silent", "1", "1", "0", "1", "1"),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_ebis_probability_of_a_trace_equals_a_direct_calculation(seed):
    (net, log), weights = example(seed), Counter()
    for trace, count in log.variants:
        weights.update([move.transition for move in align(net, trace) if move.transition] * count)
    for trace, _ in log.variants[:3]:
        run = tuple(m.activity for m in align(net, trace) if m.kind in ("sync", "model"))
        assert by_ebi(net, log, run) == pytest.approx(probability(net, weights, run), rel=1e-9)
        assert probability(net, weights, run) > 0


@pytest.mark.parametrize("name", ["silent", "é “x”", "two$\nlines", "a\nmultiline$\nb"])
def test_ebi_reads_an_awkward_name(name):
    net = net_of("a=a: source > sink; b=b: source > sink").relabel("a", name).framed()
    ebi = pytest.importorskip("ebi")
    text = render(net, ".slpn", log=Log({(name,): 3, ("b",): 1})).decode()
    assert f"label {name}\n# weight\n3\n" in ebi.convert_stochastic_labelled_petri_net(text)
