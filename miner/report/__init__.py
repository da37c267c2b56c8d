"""The HTML report: one file that works offline."""

import json

from miner.report.content import Findings, content
from miner.report.history import History
from miner.report.pages import asset, fill_page

__all__ = ["Findings", "render_report"]

_SCRIPTS = "elements", "viewer", "map", "variants", "explorer", "plot", "stepper", "report"


def render_report(findings: Findings, history: History | None = None) -> bytes:
    """The page. It holds no times, so the same search gives the same bytes."""
    page = fill_page(
        __name__,
        [f"{name}.js" for name in _SCRIPTS],
        style=asset(__name__, "report.css"),
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(content(findings, history), separators=(",", ":")).replace("<", "\\u003c"),
    )
    return page.encode()
