"""A log's facts as a Declare file."""

from rulekit import Log
from rulekit.knowledge.facts import facts


def to_declare(log: Log) -> bytes:
    """The activities, and then the facts with the most cases first."""
    lines = [f"activity {_on_one_line(activity)}" for activity in log.activities]
    for fact in facts(log):
        lines.append(_on_one_line(str(fact.constraint)) + " |" * (len(fact.activities) + 1))
    return "".join(f"{line}\n" for line in lines).encode(errors="backslashreplace")


def _on_one_line(text: str) -> str:
    return " ".join(text.splitlines())
