"""Why a rule is sound: it is an axiom, a rewrite with a proof, or a pattern over such rules."""

from rulekit.catalogue.abstraction import Abstraction, DualAbstraction
from rulekit.catalogue.dependence import DependentPlace, DependentTransition
from rulekit.catalogue.removal import Hide
from rulekit.proofs.proof import Promise
from rulekit.proofs.reading import Line, lines
from rulekit.rules.combinators import leaves
from rulekit.rules.rewriting import Rewrite
from rulekit.rules.rule import Rule

_SYNTHESIS = (
    "of Desel and Esparza. By their synthesis theorem, as Dixit carried it over to workflow nets, "
    "it keeps a free-choice net sound"
)

# By class and not by name or by `proven`, which any rule may claim. A subclass is no axiom.
_AXIOMS: dict[type[Rule], str] = {
    Abstraction: f"is ψ_A {_SYNTHESIS}",
    DependentTransition: f"is ψ_T {_SYNTHESIS}",
    DependentPlace: f"is ψ_P {_SYNTHESIS} if each siphon holds the source, which is checked",
    DualAbstraction: (
        "is ψ_D of Huang and van der Aalst, on all places or all transitions of a cluster. "
        'Their proposition "ψ_D preserves soundness" applies'
    ),
    Hide: "changes a label and no arc, and soundness depends on the arcs alone",
}


def argument(rule: Rule, promise: Promise | None = None) -> tuple[Line, ...] | str:
    """A proof that the rule keeps every net sound and free-choice, or why there is none.

    With a promise about the language, it must prove that too.
    """
    found: list[Line] = []
    parts = leaves(rule)
    for part in parts:
        who = "it" if part is rule else f"its part {part.name!r}"
        if type(part) in _AXIOMS:
            found.append(Line(part.name, "axiom", f"Axiom: {part.name} {_AXIOMS[type(part)]}."))
            if (type(part), promise) == (DependentTransition, Promise.GROWS):
                text = "Language: a further transition takes no trace away."
                found.append(Line(part.name, Promise.GROWS.value, text))
            elif promise:
                return f"what {who} does to the language depends on its match"
        elif type(part) is not Rewrite:
            return f"{who} is written as code"
        elif isinstance(proof := part.proof_of(promise), str):
            return proof if part is rule else f"in {who}, {proof}"
        else:
            found += lines(part.name, proof)
    if parts != [rule]:
        names = ", ".join(dict.fromkeys(part.name for part in parts))
        text = f"Pattern: it only applies {names}, and only where the precondition holds."
        found.append(Line(rule.name, "pattern", text))
    return tuple(found)
