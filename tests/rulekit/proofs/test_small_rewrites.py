"""A seeded part of the small rewrites. `tests/benchmarks/rewrites.py` tries them all."""

from random import Random

from rulekit.testing import verify
from tests.rulekit.proofs.examples import built
from tests.rulekit.proofs.small import as_rule, small_rewrites, sweep


def test_no_net_of_up_to_ten_nodes_refutes_a_proof():
    rules = map(as_rule, Random(0).sample(small_rewrites(), 2000))
    swept = {rule.__doc__: sweep(rule, 10) for rule in rules if rule.proven}
    assert sum(count > 0 for count, _ in swept.values()) >= 40
    assert [sides for sides, (_, unsound) in swept.items() if unsound] == []


def test_the_sweep_finds_a_fault_that_needs_a_context():
    assert sweep(built("skip-to-one-output"), 10)[1]


def test_nearly_all_are_proved_or_refuted():
    chosen = Random(1).sample(small_rewrites(), 100)
    assert [verify(as_rule(sides), examples=5).verdict for sides in chosen].count("tested") <= 5
