"""The checker accepts the proofs that are found, and nothing near them."""

from fractions import Fraction

import pytest
from attrs import evolve

from rulekit import rewrite
from rulekit.proofs.certificates import combination
from rulekit.proofs.checker import check
from rulekit.proofs.proof import Law, Proof, Step, places
from rulekit.rules.notation import bare, read_sides
from tests.rulekit.proofs.examples import RIGHT, built


def side(text):
    return bare(read_sides("A side", text, text)[0])


def other_sides(drawn):
    for t, arcs in drawn.items():
        yield {u: other for u, other in drawn.items() if u != t}
        yield {**drawn, "twin": arcs}
        for p in [*places(drawn), "stranger"]:
            yield {**drawn, t: arcs._replace(inputs=arcs.inputs ^ {p})}
            yield {**drawn, t: arcs._replace(outputs=arcs.outputs ^ {p})}


def other_steps(step, nodes):
    yield from (evolve(step, law=law) for law in Law)
    yield from (evolve(step, node=node) for node in nodes)
    yield from (evolve(step, side=other) for other in other_sides(step.side))
    yield evolve(step, adds=not step.adds)
    for node in nodes:
        now = step.coefficients.get(node, Fraction(0))
        for value in (now + 1, now - 1, now / 2, -now, now + Fraction(1, 10**20)):
            if value != now:
                yield evolve(step, coefficients={**step.coefficients, node: value})
        yield evolve(step, coefficients={n: c for n, c in step.coefficients.items() if n != node})
        yield evolve(step, names={old: new for old, new in step.names.items() if old != node})
        for old in step.names:
            yield evolve(step, names={**step.names, old: node})


@pytest.mark.parametrize("name", RIGHT)
def test_a_proof_with_one_step_changed_or_left_out_is_rejected(name):
    proof = built(name).proof
    assert check(proof) is None
    sides = [proof.left, *(step.side for step in proof.steps)]
    nodes = sorted({node for drawn in sides for node in (*drawn, *places(drawn))})
    for number, step in enumerate(proof.steps):
        before, after = proof.steps[:number], proof.steps[number + 1 :]
        assert check(evolve(proof, steps=before + after))
        for other in other_steps(step, nodes):
            if other != step:
                assert check(evolve(proof, steps=(*before, other, *after))), other
    for other in other_sides(proof.right):
        assert check(evolve(proof, right=other))


def test_the_examples_use_every_law():
    assert {step.law for name in RIGHT for step in built(name).proof.steps} == set(Law)


@pytest.mark.parametrize("name", ["crossed", "synchronise"])
def test_a_non_block_rewrite_is_proved_with_a_dependent_place(name):
    assert Law.DEPENDENT_PLACE in [step.law for step in built(name).proof.steps]


@pytest.mark.parametrize(
    ("left", "right", "law", "node", "adds", "coefficients", "flaw"),
    [
        (
            "t: I -> O",
            "t: I -> O; x: O -> I",
            *(Law.DEPENDENT_TRANSITION, "x", True, {"t": -1}, "does not take the inputs"),
        ),
        (
            "t: I -> M; u: M -> I; v: M -> O",
            "t: I -> M; v: M -> O",
            *(Law.DEPENDENT_TRANSITION, "u", False, {"t": -1}, "is negative"),
        ),
        (
            "t: I -> p; u: p -> O",
            "t: I -> p q; u: p q -> O",
            *(Law.DEPENDENT_PLACE, "q", True, {"p": 1}, "only other private places"),
        ),
        (
            "t: I -> O",
            "t: I q -> O q",
            *(Law.DEPENDENT_PLACE, "q", True, {}, "would never get a token"),
        ),
        (
            "t: p I -> O",
            "x: p -> q; t: q I -> O",
            *(Law.DUAL_ABSTRACTION, "q", True, {}, "may have a rival"),
        ),
        (
            "t: I -> p O",
            "t: I -> p q; x: q -> O",
            *(Law.ABSTRACTION, "q", True, {}, "no output if its sets are empty"),
        ),
    ],
)
def test_a_step_whose_arithmetic_is_right_still_needs_its_side_conditions(
    left, right, law, node, adds, coefficients, flaw
):
    step = Step(law, side(right), node, adds, coefficients)
    assert flaw in check(Proof(side(left), side(right), (step,)))


def test_a_long_sum_is_solved_exactly_and_with_the_signs_that_are_asked_for():
    ring = side("t: a -> b; u: b -> c; v: c -> d; w: d -> e; ahead: a -> e; back: e -> a")
    assert combination(ring, "ahead", ["back", *"tuvw"], signed=False) == dict.fromkeys("tuvw", 1)
    assert combination(ring, "back", "tuvw", signed=True) == dict.fromkeys("tuvw", -1)
    assert combination(ring, "back", "tuvw", signed=False) is None
    assert combination(ring, "ahead", "tuv", signed=True) is None


def test_a_condition_does_not_widen_what_is_proved():
    guarded = rewrite("guarded", "t: I -> O", "t: I -> O; x[new]: O -> O", where=lambda n, m: False)
    assert not guarded.proven
