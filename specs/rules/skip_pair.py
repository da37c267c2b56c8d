"""A rewrite that the paper lacks. `synthminer verify` proves it sound.

The paper's `skip` passes over one activity, so two that are left out together get a skip each, and
the net then allows either without the other. Add it to a spec with
`add_rules = ["skip_pair.py:skip_pair"]`.
"""

from rulekit import Role, rewrite

skip_pair = rewrite(
    "skip-pair",
    "before: I -> M; t[subject]: M -> O",
    "before: I -> M; t: M -> O; skip: I -> O",
    role=Role.PATTERN,
)
