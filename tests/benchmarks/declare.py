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


def compare(line, folder):
    """The traces on which the two differ. The constraint passes through a file that it writes."""
    model = DeclareModel().parse_from_string(f"activity a\nactivity b\n{line}\n")
    model.to_file(str(path := folder / "theirs.decl"))
    [ours], checker = bound(knowledge(path), "abc"), ConstraintChecker()

    def theirs(trace):
        events = [{"concept:name": activity, "time:timestamp": 0} for activity in trace]
        [result] = checker.check_trace_conformance(events, model, consider_vacuity=True)
        return result.state.name == "SATISFIED"

    return [trace for trace in TRACES if ours.holds(trace) != theirs(trace)]


def main(folder):
    for name in (*NAMES, "Existence2", "Absence2", "Absence3", "Exactly2"):
        line = f"{name}[{', '.join('ab'[: arity(name)])}]" + " |" * (arity(name) + 1)
        try:
            differing = compare(line, folder)
            print(f"{name}: differs on {len(differing)} of {len(TRACES)} traces", *differing[:1])
        except Exception as error:
            print(f"{name}: not compared ({error!r})")
    miner.discover({tuple("abc"): 200, tuple("ad"): 200}, spec="fast").save(folder / "ours.decl")
    read = DeclareModel().parse_from_file(str(folder / "ours.decl")).constraints
    print(f"It reads {len(read)} of our {len(knowledge(folder / 'ours.decl'))} facts.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
