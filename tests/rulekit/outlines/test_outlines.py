from statistics import median

import pytest

from rulekit import Log, Net, check_free_choice
from rulekit.catalogue.substitution import substitute, substitution
from rulekit.conformance import bits, score
from rulekit.conformance.prices import Prices
from rulekit.nets import check_sound_by_states
from rulekit.outlines import coder
from rulekit.outlines.cases import Cases
from rulekit.outlines.compose import flow, fork, pieces_of
from rulekit.outlines.edits import connects, without
from rulekit.outlines.graphs import graph_flow
from rulekit.outlines.nets import substitutions, to_net
from rulekit.outlines.outline import Fork
from rulekit.testing import play
from tests.rulekit.oracles import net_of, traces
from tests.rulekit.outlines.examples import NAMES, language, random_outline

LONGEST = 5


def normal(outline):
    parts = [
        fork([*map(normal, part.branches)], part.before) if isinstance(part, Fork) else part
        for part in outline.parts
    ]
    return flow(parts, outline.rows)


def cases_of(log):
    return Cases.numbered({tuple(map(NAMES.index, t)): n for t, n in log.variants}, 6)


@pytest.mark.parametrize("seed", range(60))
def test_the_normal_form_and_the_net_have_the_outlines_language(seed):
    raw = random_outline(seed, 3 + seed % 3)
    outline, expected = normal(raw), language(raw, LONGEST)
    assert language(outline, LONGEST) == expected != set()
    assert language(fork(*pieces_of(outline)), LONGEST) == expected
    assert normal(outline) == outline
    net = Net.initial()
    for match, after in substitutions(outline, NAMES, net):
        assert substitute.precondition(net, match) is None
        net = after
    assert check_sound_by_states(net) is None is check_free_choice(net)
    assert traces(net, LONGEST) == expected


@pytest.mark.parametrize("seed", range(30))
def test_taking_an_activity_out_hides_it(seed):
    outline = normal(random_outline(seed, 5))
    hidden = to_net(outline, [None, *NAMES[1:]])
    assert language(without(outline, 1), 4) == traces(hidden, 4)


def test_the_coder_counts_about_the_bits_of_the_net(monkeypatch):
    for surcharge in ("NEGLECT", "HIDING"):
        monkeypatch.setattr(coder, surcharge, 0)
    errors, exact = [], 0
    for seed in range(40):
        outline = normal(random_outline(seed))
        net = to_net(outline, NAMES)
        log = play(net, 200, seed, noise=0.2)
        coded = coder.Coder(cases := cases_of(log), Prices()).code(outline, cases)
        fitness = score(net, log).fitness
        assert coded.fitness <= fitness + 1e-9
        exact += coded.fitness > fitness - 0.002
        errors.append(abs(coded.bits / log.cases / bits(net, log) - 1))
    assert exact >= 36
    assert median(errors) < 0.02
    assert max(errors) < 0.15


def test_the_coder_does_not_depend_on_what_it_coded_before():
    """Seeds follow the count of work, so even that must be the same."""
    outline = normal(random_outline(5, 12))
    log = play(to_net(normal(random_outline(6, 12)), NAMES), 300, 0)
    cases = Cases.numbered({tuple(map(NAMES.index, t)): n for t, n in log.variants}, 12)
    coders = [coder.Coder(cases, Prices()) for _ in range(3)]
    assert len({(each.code(outline, cases), each.work) for each in coders}) == 1


def test_a_sample_stands_for_its_log_and_keeps_the_rare_activities():
    log = play(to_net(normal(random_outline(1, 5)), NAMES), 5000, 0, noise=0.3)
    whole = Cases.of(Log({**dict(log.variants), ("a", "rare"): 1}), 300)
    sample = whole.thinned(1, 8)
    assert len(sample.weights) < len(whole.weights) / 2
    assert sample.frequency == pytest.approx(whole.frequency, rel=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_sharing_rows_only_adds_steps_and_keeps_the_flow_connected(seed):
    log = play(to_net(normal(random_outline(seed, 12)), NAMES), 200, seed, noise=0.5)
    cases = Cases.of(log, 1000)
    full, cut, shared = (graph_flow(cases, 0.3, *terms) for terms in [(), (9,), (9, 30)])
    assert score(to_net(full, log.activities), log).fitting == 1
    assert connects(cut.rows)
    assert set(full.steps()) > set(cut.steps()) <= set(shared.steps())
    assert sum(row.bit_count() for row in set(shared.rows)) <= 30


@pytest.mark.parametrize(
    ("transition", "part", "reason"),
    [
        ("t", "s: source > x; u=b: x > y; e: y > sink", "replaces a silent transition"),
        ("start", "s: source > x z; u=b: x > y; v: z > y; e: y > sink", "fails the check"),
        ("start", "u=b: source > sink", "silent start"),
        ("start", "s: source > p; u=b: p > y; e: y > sink", "names of their own"),
    ],
)
def test_substitute_refuses_what_could_be_unsound(transition, part, reason):
    host = net_of("start: source > p; t=a: p > q; end: q > sink")
    assert reason in substitute.precondition(host, substitution(transition, net_of(part)))
