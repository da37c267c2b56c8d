"""The HTML report: one file that works offline."""

import json

from miner.report.content import Reported, content
from miner.report.pages import asset, fill_page

__all__ = ["render_report"]


def render_report(result: Reported) -> bytes:
    """The page. It holds no times, so the same search gives the same bytes."""
    page = fill_page(
        __name__,
        ["elements.js", "viewer.js", "plot.js", "report.js"],
        style=asset(__name__, "report.css"),
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(content(result), separators=(",", ":")).replace("<", "\\u003c"),
    )
    return page.encode()
