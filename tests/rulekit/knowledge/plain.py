"""Declare by its definitions on traces, and a net's traces by brute force."""

import re
from itertools import combinations, permutations

from rulekit import Declare
from rulekit.knowledge.templates import NAMES, arity

# Over a, b and x for any other activity.
EXPRESSIONS = {
    "Init": "a.*",
    "End": ".*a",
    "Choice": ".*[ab].*",
    "Exclusive Choice": "[^b]*a[^b]*|[^a]*b[^a]*",
    "Responded Existence": "[^a]*|.*b.*",
    "Co-Existence": "x*|.*a.*b.*|.*b.*a.*",
    "Response": "(.*b)?[^a]*",
    "Alternate Response": "([^a]|ax*b)*",
    "Chain Response": "([^a]|ab)*",
    "Precedence": "[^b]*(a.*)?",
    "Alternate Precedence": "([^b]|ax*b)*",
    "Chain Precedence": "([^b]|ab)*",
    "Not Co-Existence": "[^a]*|[^b]*",
    "Not Responded Existence": "[^a]*|[^b]*",
    **dict.fromkeys(("Not Response", "Not Precedence", "Not Succession"), "(?!.*a.*b).*"),
    **{f"Not Chain {kind}": "(?!.*ab).*" for kind in ("Response", "Precedence", "Succession")},
}
EVERY = [*NAMES, "Existence2", "Absence2", "Absence3", "Exactly2"]


def obeys(trace, name, *activities):
    word = "".join(dict(zip(activities, "ab", strict=False)).get(event, "x") for event in trace)
    kind, count = name.rstrip("123"), int(name[-1]) if name[-1].isdigit() else 1
    if kind in ("Existence", "Absence", "Exactly"):
        times = word.count("a")
        return {"Existence": times >= count, "Absence": times < count, "Exactly": times == count}[
            kind
        ]
    if name not in EXPRESSIONS:
        parts = (name.replace("Succession", part) for part in ("Response", "Precedence"))
        return all(obeys(trace, part, *activities) for part in parts)
    return bool(re.fullmatch(EXPRESSIONS[name], word))


def traces(net, longest):
    """All complete traces of up to that length."""
    seen = {(frozenset([net.source]), ())}
    for marking, trace in (queue := list(seen)):
        for label, pre, post in net.wiring.values():
            after = marking.difference(pre).union(post), (*trace, label) if label else trace
            if marking.issuperset(pre) and len(after[1]) <= longest and after not in seen:
                seen.add(after)
                queue.append(after)
    return {trace for marking, trace in seen if marking == {net.sink}}


def some_constraints(activities, random, count):
    names = random.choices(EVERY, k=count)
    return [Declare(name, *random.sample(activities, arity(name))) for name in names]


def facts_of(log):
    """By their definition, as (template, activities...)."""
    cases = {a: sum(n for trace, n in log.variants if a in trace) for a in log.activities}
    pairs = list(permutations(log.activities, 2))
    found = [("Absence2", a) for a in cases if cases[a] >= 50]
    found += [("Precedence", a, b) for a, b in pairs if cases[b] >= 50]
    found += [("Response", a, b) for a, b in pairs if cases[a] >= 50]
    likely = (p for p in combinations(cases, 2) if cases[p[0]] * cases[p[1]] >= 50 * log.cases)
    found += [("Not Co-Existence", *pair) for pair in likely]
    return {fact for fact in found if all(obeys(trace, *fact) for trace, _ in log.variants)}
