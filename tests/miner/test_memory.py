"""No net is scored twice in vain, and remembering changes nothing but the time."""

from collections import Counter

import pytest

import miner
from miner.api.example import RUNNING_EXAMPLE
from miner.engine import memory
from rulekit import Log, RuleError
from rulekit.conformance.exact import ExactScorer
from strategies import DirectlyFollows, Greedy, Portfolio, Refine

NOISY = {**dict(Log(RUNNING_EXAMPLE).variants), ("a", "h", "b"): 1, ("c", "a"): 1}
SEARCH = Portfolio([Greedy(work=0.03), DirectlyFollows()], [Refine(work=0.08)], [2])


@pytest.mark.parametrize("spec", ["fast", "paper"])
def test_the_result_is_scored_once(spec, monkeypatch):
    scored, real = Counter(), ExactScorer.score

    def counting(scorer, net, *more):
        scored[net] += 1
        return real(scorer, net, *more)

    monkeypatch.setattr(ExactScorer, "score", counting)
    result = miner.discover(NOISY, spec=spec, jobs=1)
    assert scored[result.net] == 1


def test_remembering_changes_neither_the_net_nor_the_work(monkeypatch):
    spent, recalled, real = [], [], memory.Memory.recall

    class Metered:
        def search(self, engine, state):
            state = SEARCH.search(engine, state)
            spent.append(engine.work)
            return state

    def watching(self, question):
        recalled.append(real(self, question))
        return recalled[-1]

    results = []
    for recall in (watching, lambda *_: None):
        monkeypatch.setattr(memory.Memory, "recall", recall)
        results.append(miner.discover(NOISY, spec="f1", search=Metered(), jobs=1))
    assert any(recalled)
    assert results[0].derivation == results[1].derivation
    assert spent[0] == spent[1]


def test_a_score_on_another_log_is_not_taken_for_this_ones():
    easy = Log({("a", "b"): 1})
    with pytest.raises(RuleError, match="scorer"):
        miner.discover(
            {("a", "b"): 5, ("b", "a"): 5}, spec="paper", scorer=lambda _: ExactScorer(easy)
        )
