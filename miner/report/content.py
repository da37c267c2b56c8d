"""What the report says, as plain data for the page's script."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from miner.flow import Flow
from miner.pictures.flow.legend import headline
from miner.report.cases import cases
from miner.report.history import History, measures, told
from miner.report.pictures import Gallery
from rulekit import Log
from rulekit.conformance import Score
from rulekit.knowledge.audit import Audit
from rulekit.nets import Net


class Findings(NamedTuple):
    """What is known of a net and a log. Whatever could not be computed is None."""

    net: Net
    log: Log
    checks: Mapping[str, bool | None]
    """For each property, such as "sound", whether the net has it."""
    notes: Sequence[str]
    score: Score | None = None
    support: Mapping[str, float] | None = None
    flow: Flow | None = None
    bits: float | None = None
    invented: float | None = None
    audit: Audit | None = None


def content(findings: Findings, history: History | None) -> dict[str, Any]:
    net, log, flow, gallery = findings.net, findings.log, findings.flow, Gallery()
    verdicts = {True: "{}", False: "not {}", None: "not known to be {}"}
    return {
        "headline": headline(flow) if flow else "The cases were not aligned with this net.",
        "log": {
            "cases": log.cases,
            "events": log.events,
            "variants": len(log.variants),
            "activities": len(log.activities),
        },
        "size": {"places": len(net.places), "transitions": len(net.transitions)},
        "checks": [verdicts[passed].format(name) for name, passed in findings.checks.items()],
        "score": findings.score and measures(findings.score),
        "bits": findings.bits and round(findings.bits, 2),
        "invented": findings.invented and round(findings.invented, 6),
        "notes": list(findings.notes),
        "flow": flow and cases(flow),
        "plain": None if flow else gallery.view(net, [net.source, *net.nodes], log.frequency),
        "activities": _activities(findings),
        "history": history and told(history, gallery),
        "pictures": gallery.pictures,
    }


def _activities(findings: Findings) -> list[dict[str, Any]]:
    """Those of the log and those of the net, with the most deviations first."""
    log, support = findings.log, findings.support or {}
    deviations = findings.flow.deviations() if findings.flow else {}
    rows: list[dict[str, Any]] = [
        {
            "name": name,
            "events": log.frequency.get(name, 0),
            "support": round(support[name], 6) if name in support else None,
            **deviations.get(name, {}),
        }
        for name in sorted({*log.activities, *findings.net.activities})
    ]
    return sorted(rows, key=lambda row: -row.get("skipped", 0) - row.get("extra", 0))
