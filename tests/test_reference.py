"""The reference is what the docstrings say today."""

import runpy
from pathlib import Path

REFERENCE = runpy.run_path(str(Path(__file__).parents[1] / "docs" / "reference.py"))


def test_every_public_name_has_a_docstring():
    assert REFERENCE["undocumented"]() == []


def test_the_reference_is_current():
    stored = REFERENCE["PAGE"].read_text(encoding="utf-8")
    assert stored.splitlines() == REFERENCE["page"]().splitlines(), "Run `make reference`."
