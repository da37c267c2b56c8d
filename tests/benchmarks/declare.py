"""Holds the templates, and the reader of their files, against Declare4Py.

Usage: python tests/benchmarks/declare.py   (with the package declare4py importable)
"""

import tempfile
from itertools import product
from pathlib import Path

from Declare4Py.ProcessModels.DeclareModel import DeclareModel
from Declare4Py.Utils.Declare.Checkers import ConstraintChecker

import miner
from miner.spec.knowledge import bound, knowledge
from rulekit.knowledge.templates import NAMES, arity

TRACES = [trace for size in range(1, 7) for trace in product("abc", repeat=size)]
PARTS = {
    "Co-Existence[a, b]": ("Responded Existence[a, b]", "Responded Existence[b, a]"),
    "Not Co-Existence[a, b]": ("Not Responded Existence[a, b]", "Not Responded Existence[b, a]"),
} | {
    f"{name}[a, b]": [f"{name.replace('Succession', p)}[a, b]" for p in ("Response", "Precedence")]
    for name in NAMES
    if "Succession" in name
}
"""Declare4Py has no checker for these, so it checks the two constraints that define each."""


def compare(line, folder):
    """The traces on which the two differ. The constraint passes through a file that it writes."""
    model = DeclareModel().parse_from_string(f"activity a\nactivity b\n{line}\n")
    model.to_file(str(path := folder / "theirs.decl"))
    [ours], checker = bound(knowledge(path), "abc"), ConstraintChecker()
    if parts := PARTS.get(line.rstrip(" |")):
        model = DeclareModel().parse_from_string("".join(f"{p} | | |\n" for p in parts))

    def theirs(trace):
        events = [{"concept:name": activity, "time:timestamp": 0} for activity in trace]
        results = checker.check_trace_conformance(events, model, consider_vacuity=True)
        return bool(results) and all(result.state.name == "SATISFIED" for result in results)

    return [trace for trace in TRACES if ours.holds(trace) != theirs(trace)]


def main(folder):
    for name in (*NAMES, "Existence2", "Absence2", "Absence3", "Exactly2"):
        line = f"{name}[{', '.join('ab'[: arity(name)])}]" + " |" * (arity(name) + 1)
        differing = compare(line, folder)
        print(f"{name}: differs on {len(differing)} of {len(TRACES)} traces", *differing[:1])
    miner.discover({tuple("abc"): 200, tuple("ad"): 200}, spec="fast").save(folder / "ours.decl")
    read = DeclareModel().parse_from_file(str(folder / "ours.decl")).constraints
    print(f"It reads {len(read)} of our {len(knowledge(folder / 'ours.decl'))} facts.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
