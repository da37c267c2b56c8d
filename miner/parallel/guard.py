"""Telling beforehand that new processes would run the user's script again."""

import ast
import linecache
import re
import sys
import traceback
from contextlib import suppress

from rulekit import InputError

_ASKS_WHO = re.compile(r"__name__|_process\b|is_?(main|parent|child|worker)|environ", re.IGNORECASE)


def require_main_guard() -> None:
    """Refuse a call that a spawned process would make too, as it imports the main script."""
    main = sys.modules.get("__main__")
    path, spec = getattr(main, "__file__", None), getattr(main, "__spec__", None)
    if path is None or (spec is not None and spec.name.rpartition(".")[2] == "__main__"):
        return
    calls = [(f, n) for f, n in traceback.walk_stack(None) if f.f_globals is vars(main)]
    if not calls or calls[-1][0].f_code.co_name != "<module>":
        return
    with suppress(SyntaxError):
        script = ast.parse("".join(linecache.getlines(path)))
        last = max(line for _, line in calls)
        if script.body and not any(_may_guard(node, last) for node in ast.walk(script)):
            raise InputError(
                f"{path}, line {calls[-1][1]}: each new process would run this script again. "
                'Put its work under `if __name__ == "__main__":`, or use one core (jobs=1).'
            )


def _may_guard(node: ast.AST, line: int) -> bool:
    """Whether this is a test, up to the line, that may tell the first process from the others."""
    return (
        isinstance(node, ast.If)
        and node.lineno <= line
        and _ASKS_WHO.search(ast.unparse(node.test)) is not None
    )
