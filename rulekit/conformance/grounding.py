"""Whether an activity stands among neighbours that it has in the log.

Support can be had behind a model move: a rare outcome placed after another, which it never follows,
saves alignment cost and is hardly ever offered. Grounding tells such a place from a true one.
"""

from rulekit.logs import Log
from rulekit.logs.order import precedence
from rulekit.nets import Net
from rulekit.nets.routing import bits
from rulekit.rules.evidence import surroundings


def grounding(net: Net, log: Log) -> dict[str, float]:
    """For each activity of a sound free-choice net, how many of its cases hold one of its
    predecessors in the net before it, or one of its followers after it, whichever is less."""
    around, order = surroundings(net), precedence(log)
    table = around.table
    before: list[set[str | None]] = [set() for _ in table.exits]
    for last, row in zip(around.last, table.rows, strict=True):
        for x in bits(row):
            before[x] |= last
    found: dict[str, float] = {}
    for t, (exits, entries) in table.ports.items():
        activity = net.label(t)
        if activity is not None and activity in log.frequency:
            earlier = {a for x in bits(exits) for a in before[x]}
            later = {a for i in entries for x in bits(table.rows[i]) for a in around.first[x]}
            share = min(
                order.share(activity, earlier, before=True),
                order.share(activity, later, before=False),
            )
            found[activity] = max(share, found.get(activity, 0.0))
    return found
